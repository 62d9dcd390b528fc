import { type ReactElement, useEffect, useRef } from "react";

interface NameInputProps {
  label: string;
  name: string;
  /** Leaves the extension out of what is selected at first. */
  keepsExtension?: boolean;
  /** Gets "" when it is cancelled. */
  onDone: (name: string) => void;
  /** Moves the focus away, which is what ends the typing. */
  leave: () => void;
}

export function NameInput({ label, name, keepsExtension, onDone, leave }: NameInputProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const dot = keepsExtension ? name.lastIndexOf(".") : -1;
    input.current?.focus();
    input.current?.setSelectionRange(0, dot > 0 ? dot : name.length);
  }, [name, keepsExtension]);
  return (
    <input
      ref={input}
      className="ledge-rm-name-input"
      aria-label={label}
      defaultValue={name}
      spellCheck={false}
      enterKeyHint="done"
      onBlur={({ currentTarget }) => {
        // Switching to another window blurs it too.
        if (document.activeElement !== currentTarget) onDone(currentTarget.value);
      }}
      onKeyDown={(event) => {
        if (event.nativeEvent.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
        event.preventDefault();
        if (event.key === "Escape") event.currentTarget.value = "";
        leave();
      }}
    />
  );
}
