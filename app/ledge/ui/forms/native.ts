import type { ChangeEvent } from "react";
import { displayOf } from "../../core/schema/kinds/display.ts";
import type { Kind } from "../../core/schema/kinds/kind.ts";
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
export function inputModeOf({ field }: InputProps): Kind["inputMode"] {
  const mode = displayOf(field).inputMode;
  // Phones' number pads have no minus sign.
  return (mode === "decimal" || mode === "numeric") && !(Number(field.min) >= 0) ? undefined : mode;
}

/** A browser must not fill a record's secret with the password that its user has saved for the site. */
export function autoCompleteOf({ field }: InputProps): string | undefined {
  return field.secret ? "new-password" : undefined;
}
