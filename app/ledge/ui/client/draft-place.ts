import { createContext } from "react";

/** Tells the drafts in a pushed card from those of the same form in other cards, and on other pages. */
export const DraftPlaceContext = createContext<string | undefined>(undefined);
