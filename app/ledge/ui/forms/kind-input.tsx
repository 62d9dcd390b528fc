import { type ComponentType, type ReactElement, useLayoutEffect, useRef, useState } from "react";
import { useHydrated } from "../client/hooks.ts";
import type { InputProps } from "./components.ts";
import { useKindComponents } from "./kind-components.ts";
import { PlainInput } from "./plain-inputs.tsx";

/** Makes a plugin's component that draws the input of a field's kind: the one named, or else the other. */
export function kindInput(preferred: "input" | "plainInput"): ComponentType<InputProps> {
  return function KindInput(props) {
    const own = useKindComponents()(props.field);
    const Input = own[preferred] ?? own.input ?? own.plainInput ?? PlainInput;
    return <Input {...props} />;
  };
}

/** The height that the server's HTML gave an input, which React removes if its code is late. */
export function useServedHeight(id: string, mayBeLate: boolean): number | undefined {
  const isHydrating = !useHydrated() && mayBeLate && typeof document !== "undefined";
  const [height] = useState(() =>
    isHydrating
      ? document.getElementById(id)?.closest<HTMLElement>(".ledge-field > *")?.offsetHeight
      : undefined,
  );
  return height;
}

/** Keeps the place, and the focus, of an input whose code is on its way. */
export function InputPlaceholder({ id, height }: { id: string; height?: number }): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const placeholder = element.current;
    return () => {
      if (document.activeElement === placeholder)
        queueMicrotask(() => document.getElementById(id)?.focus({ preventScroll: true }));
    };
  }, [id]);
  return <div ref={element} className="ledge-input-placeholder" tabIndex={-1} style={{ height }} />;
}
