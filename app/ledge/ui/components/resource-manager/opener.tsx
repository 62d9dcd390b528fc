import type { MouseEvent, ReactElement, ReactNode } from "react";

interface OpenerProps {
  href?: string;
  open?: (event: MouseEvent) => void;
  tabIndex?: number;
  children: ReactNode;
}

/** A name that opens something: a link if it has an address. Clicks with a modifier are left to others. */
export function Opener({ href, open, tabIndex, children }: OpenerProps): ReactElement {
  function onClick(event: MouseEvent): void {
    if (!open || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    open(event);
  }
  const shared = { tabIndex, className: "ledge-rm-name", onClick };
  if (href)
    return (
      <a href={href} draggable={false} {...shared}>
        {children}
      </a>
    );
  return open ? (
    <button type="button" {...shared}>
      {children}
    </button>
  ) : (
    <span className="ledge-rm-name">{children}</span>
  );
}
