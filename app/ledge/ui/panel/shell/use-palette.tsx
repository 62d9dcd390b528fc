import { type ReactNode, useEffect, useState } from "react";
import { lazyPart, Part } from "../../client/part.tsx";

const Palette = lazyPart(async () => (await import("./palette.tsx")).Palette);

/** Ctrl+K opens the palette, whose code loads only then. */
export function usePalette(): { palette: ReactNode; openPalette: () => void } {
  // Counted, so that asking again tries again after a failure. Zero is closed.
  const [attempt, setAttempt] = useState(0);
  const close = (): void => setAttempt(0);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      if (!document.querySelector(".ledge-palette")) setAttempt((last) => last + 1);
    }
    window.addEventListener("keydown", onKeyDown);
    return () => window.removeEventListener("keydown", onKeyDown);
  }, []);
  const palette = attempt > 0 && (
    <Part key={attempt} onDismiss={close}>
      <Palette onClose={close} />
    </Part>
  );
  return { palette, openPalette: () => setAttempt(attempt + 1) };
}
