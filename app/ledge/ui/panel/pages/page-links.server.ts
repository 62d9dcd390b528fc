import { createContext } from "react-router";
import type { Role } from "../../../core/access/roles.ts";

/** The link to a page that has a label. */
export interface PageLink {
  to: string;
  label: string;
  group?: string;
  role: Role;
}

export const pageLinksContext = createContext<PageLink[]>([]);
