import { type ReactElement, useMemo } from "react";
import { Document as BareDocument, type DocumentProps } from "../ui/components/document.tsx";
import { entriesOf } from "./config/entries-of.ts";

const featurePanels = entriesOf(import.meta.glob<object>("../features/*/panel.tsx", { eager: true }));

/** The root route's `Layout`: the HTML document, with the theme and all that Ledge's components need. */
export function Document({ panels, children }: DocumentProps): ReactElement {
  const all = useMemo(() => ({ ...Object.fromEntries(featurePanels.entries()), ...panels }), [panels]);
  return <BareDocument panels={all}>{children}</BareDocument>;
}
