import type { ChangeEvent } from "react";
import type { InputProps } from "./components.ts";

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

type NativeProps = Pick<InputProps, "id" | "name" | "value" | "onBlur" | "disabled" | "className"> &
  InputProps["aria"] & { ref: InputProps["inputRef"]; onChange: (event: ChangeEvent<Control>) => void };

/** An input's props as a native `input`, `textarea` or `select` takes them. */
export function nativeProps({
  id,
  name,
  value,
  onChange,
  onBlur,
  inputRef,
  aria,
  disabled,
  className,
}: InputProps): NativeProps {
  return {
    id,
    name,
    value,
    onBlur,
    disabled,
    className,
    ref: inputRef,
    onChange: (event) => onChange(event.target.value),
    ...aria,
  };
}

// These ask for the right keyboard and nothing more. type="email" and type="number" would change or
// drop text that they dislike, and it could then be neither shown nor explained.
const INPUT_MODES = {
  email: "email",
  url: "url",
  phone: "tel",
  decimal: "decimal",
  integer: "numeric",
} as const;

export function inputModeOf({
  field,
}: InputProps): (typeof INPUT_MODES)[keyof typeof INPUT_MODES] | undefined {
  const mode = Object.entries(INPUT_MODES).find(([kind]) => kind === field.kind)?.[1];
  // Phones' number pads have no minus sign.
  return (mode === "decimal" || mode === "numeric") && !(Number(field.min) >= 0) ? undefined : mode;
}
