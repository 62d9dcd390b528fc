import {
  ClipboardPaste,
  Copy,
  CopyPlus,
  FolderPlus,
  type LucideIcon,
  Pencil,
  Plus,
  RefreshCw,
  Scissors,
  Share2,
  SquareArrowOutUpRight,
  Star,
  Trash2,
  Upload,
} from "lucide-react";
import type { ReactNode } from "react";
import { commandsFor } from "./commands.ts";
import { hintOf } from "./keys.ts";
import type { CommandName, ResourceItem, ResourceMenuItem } from "./types.ts";
import type { Manager } from "./use-manager.ts";

export interface Choice {
  label: string;
  icon?: ReactNode;
  hint?: string;
  danger?: boolean;
  choose?: () => void;
  children?: Entry[];
}

export type Entry = Choice | "divider";

const LOOKS: Record<CommandName, [label: string, Icon: LucideIcon]> = {
  open: ["Open", SquareArrowOutUpRight],
  createFolder: ["New folder", FolderPlus],
  createItem: ["New item", Plus],
  upload: ["Upload", Upload],
  share: ["Share", Share2],
  favorite: ["Add to favourites", Star],
  cut: ["Cut", Scissors],
  copy: ["Copy", Copy],
  paste: ["Paste", ClipboardPaste],
  duplicate: ["Duplicate", CopyPlus],
  rename: ["Rename", Pencil],
  delete: ["Delete", Trash2],
  refresh: ["Refresh", RefreshCw],
};

/** Those of these commands that apply to `items`. */
export function choicesOf<Item extends ResourceItem>(
  manager: Manager<Item>,
  items: Item[],
  names: CommandName[],
): Choice[] {
  const commands = commandsFor(manager, items);
  const isMac = typeof document !== "undefined" && navigator.userAgent.includes("Mac");
  return names.flatMap((name) => {
    const [usual, Icon] = LOOKS[name];
    const undoes = name === "favorite" && items.every((item) => item.favorite);
    const label = undoes ? "Remove from favourites" : (manager.props.labels?.[name] ?? usual);
    const choose = commands[name];
    return choose
      ? { label, icon: <Icon />, hint: hintOf(name, isMac), danger: name === "delete", choose }
      : [];
  });
}

/** Without the dividers that hidden entries have left at an end or next to each other. */
function tidy(entries: Entry[]): Entry[] {
  const last = entries.findLastIndex((entry) => entry !== "divider");
  return entries.filter(
    (entry, index) => entry !== "divider" || (index > 0 && index < last && entries[index - 1] !== "divider"),
  );
}

function customEntries<Item extends ResourceItem>(
  manager: Manager<Item>,
  items: Item[],
  custom: ResourceMenuItem<Item>[],
): Entry[] {
  return custom.flatMap((entry): Entry | Entry[] => {
    if (entry === "divider") return entry;
    const { hidden, onClick, children, ...look } = entry;
    if (items.length > 0 ? items.some((item) => hidden?.(item)) : hidden?.(undefined)) return [];
    if (!children) return { ...look, choose: () => manager.run((operation) => onClick?.(items, operation)) };
    const nested = tidy(customEntries(manager, items, children));
    return nested.length > 0 ? { ...look, children: nested } : [];
  });
}

/** The menu of these items or, with none, of empty space. */
export function menuFor<Item extends ResourceItem>(manager: Manager<Item>, items: Item[]): Entry[] {
  const builtIn = (...names: CommandName[]): Entry[] => [...choicesOf(manager, items, names), "divider"];
  const custom: Entry[] = [...customEntries(manager, items, manager.props.menuItems ?? []), "divider"];
  return tidy(
    items.length > 0
      ? [
          ...builtIn("open", "share", "favorite"),
          ...custom,
          ...builtIn("cut", "copy", "duplicate", "rename"),
          ...builtIn("delete"),
        ]
      : [...builtIn("createFolder", "createItem", "upload"), ...builtIn("paste", "refresh"), ...custom],
  );
}
