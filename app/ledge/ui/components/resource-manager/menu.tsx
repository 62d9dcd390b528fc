import { ChevronRight } from "lucide-react";
import {
  Fragment,
  type KeyboardEvent,
  type ReactElement,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react";
import type { Choice, Entry } from "./menu-entries.tsx";

const MARGIN = 8;

/** Where a menu opens: to the right of `right` or, if there is no room, to the left of `left`. */
export interface MenuPosition {
  left: number;
  right: number;
  top: number;
}

export function spotBelow(element: Element): MenuPosition {
  const { left, right, bottom } = element.getBoundingClientRect();
  return { left: right, right: left, top: bottom + 2 };
}

interface MenuProps {
  label: string;
  entries: Entry[];
  spot: MenuPosition;
  onClose: () => void;
  /** Closes a submenu and leaves its parent open. */
  onBack?: () => void;
}

function place(menu: HTMLElement, { left, right, top }: MenuPosition): void {
  const { offsetWidth: width, offsetHeight: height } = menu;
  const fits = right + width + MARGIN <= window.innerWidth;
  menu.style.left = `${Math.max(MARGIN, fits ? right : left - width)}px`;
  menu.style.top = `${Math.max(MARGIN, Math.min(top, window.innerHeight - height - MARGIN))}px`;
}

const itemsOf = (menu: HTMLElement): HTMLElement[] => [
  ...menu.querySelectorAll<HTMLElement>(":scope > button"),
];

export function Menu({ label, entries, spot, onClose, onBack }: MenuProps): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState<{ index: number; spot: MenuPosition; opener: HTMLElement }>();
  useLayoutEffect(() => {
    if (!element.current) return;
    place(element.current, spot);
    itemsOf(element.current)[0]?.focus({ preventScroll: true });
  }, [spot]);
  useEffect(() => {
    if (onBack) return undefined;
    function closeIfOutside({ target }: Event): void {
      if (!(target instanceof Node && element.current?.contains(target))) onClose();
    }
    const events = ["pointerdown", "wheel"];
    for (const name of events) window.addEventListener(name, closeIfOutside, true);
    return () => events.forEach((name) => window.removeEventListener(name, closeIfOutside, true));
  }, [onClose, onBack]);

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    event.stopPropagation();
    const { key } = event;
    if (key === "Enter" || key === " ") return;
    event.preventDefault();
    const items = itemsOf(event.currentTarget);
    const at = items.findIndex((item) => item === event.target);
    const to = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[key];
    if (to !== undefined) items.at(to)?.focus();
    else if (key === "ArrowRight" && items[at]?.ariaHasPopup) items[at].click();
    else if (key === "ArrowLeft") onBack?.();
    else if (key === "Escape") (onBack ?? onClose)();
    else if (key === "Tab") onClose();
  }
  function expand(index: number, opener: HTMLElement): void {
    const { left, right, top } = opener.getBoundingClientRect();
    setOpen({ index, opener, spot: { left, right, top: top - 5 } });
  }
  function draw(choice: Choice, index: number): ReactElement {
    const { children, choose } = choice;
    const isOpen = open?.index === index;
    return (
      <Fragment key={index}>
        <button
          type="button"
          role="menuitem"
          tabIndex={-1}
          data-danger={choice.danger}
          aria-haspopup={children && "menu"}
          aria-expanded={children && isOpen}
          onPointerMove={({ currentTarget, pointerType }) => {
            if (isOpen || pointerType !== "mouse") return;
            currentTarget.focus();
            if (children) expand(index, currentTarget);
            else setOpen(undefined);
          }}
          onClick={({ currentTarget }) => {
            if (children) return expand(index, currentTarget);
            onClose();
            return choose?.();
          }}
        >
          <i aria-hidden>{choice.icon}</i>
          <span>{choice.label}</span>
          {children ? <ChevronRight /> : <kbd aria-hidden>{choice.hint}</kbd>}
        </button>
        {children && isOpen && (
          <Menu
            label={choice.label}
            entries={children}
            spot={open.spot}
            onClose={onClose}
            onBack={() => {
              open.opener.focus();
              setOpen(undefined);
            }}
          />
        )}
      </Fragment>
    );
  }
  return (
    <div
      ref={element}
      role="menu"
      aria-label={label}
      tabIndex={-1}
      className="ledge-rm-menu"
      onKeyDown={onKeyDown}
      onContextMenu={(event) => event.preventDefault()}
    >
      {entries.map((entry, index) => (entry === "divider" ? <hr key={index} /> : draw(entry, index)))}
    </div>
  );
}
