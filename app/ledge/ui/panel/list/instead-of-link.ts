import type { MouseEvent } from "react";

/** The click handler of a link that is followed only without JavaScript, or into another tab. */
export function insteadOfLink(work: () => void): (event: MouseEvent) => void {
  return (event) => {
    if (event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    work();
  };
}
