import Input from "@mui/joy/Input";
import Textarea from "@mui/joy/Textarea";
import type { ReactElement, ReactNode } from "react";
import type { InputProps } from "../../forms/components.ts";
import { autoCompleteOf, inputModeOf } from "../../forms/native.ts";

interface SharedProps extends Pick<
  InputProps,
  "id" | "name" | "value" | "onBlur" | "disabled" | "placeholder" | "className"
> {
  size: "sm";
  error: boolean;
  onChange: (event: { target: { value: string } }) => void;
}

/** The props that Joy's `Input` and `Textarea` share. */
export function joyProps({
  id,
  name,
  value,
  onChange,
  onBlur,
  disabled,
  placeholder,
  className,
  aria,
}: InputProps): SharedProps {
  return {
    id,
    name,
    value,
    onBlur,
    disabled,
    placeholder,
    className,
    size: "sm",
    error: aria["aria-invalid"],
    onChange: (event) => onChange(event.target.value),
  };
}

export function TextInput({
  endDecorator,
  ...props
}: InputProps & { endDecorator?: ReactNode }): ReactElement {
  const { type, icon, inputRef, aria } = props;
  return (
    <Input
      {...joyProps(props)}
      type={type}
      autoComplete={type === "text" ? "off" : autoCompleteOf(props)}
      startDecorator={icon}
      endDecorator={endDecorator}
      slotProps={{ input: { ref: inputRef, inputMode: inputModeOf(props), ...aria } }}
    />
  );
}

export function LongTextInput({
  minRows = 3,
  code = false,
  ...props
}: InputProps & { minRows?: number; code?: boolean }): ReactElement {
  const { id, ...shared } = joyProps(props);
  return (
    <Textarea
      {...shared}
      minRows={minRows}
      maxRows={24}
      data-code={code}
      slotProps={{ textarea: { id, ref: props.inputRef, spellCheck: !code, ...props.aria } }}
    />
  );
}

export function JsonInput(props: InputProps): ReactElement {
  return <LongTextInput {...props} code />;
}
