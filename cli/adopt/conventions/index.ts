import type { Survey } from "./convention.ts";
import { generateIds } from "./generated-ids.ts";
import { keyByUniqueColumns, labelPrismaSides } from "./join-tables.ts";
import { chooseLabels, nameSingulars } from "./labels.ts";
import { allowBlankText } from "./optional-text.ts";
import { markSecrets } from "./secrets.ts";
import { followTheFile, stampTimes } from "./times.ts";

function setBookkeepingAside({ drafts, report }: Survey): void {
  for (const draft of drafts.filter(({ isBookkeeping }) => isBookkeeping)) {
    draft.options = { unlisted: true, restrictAdmins: true, grants: [{ role: "admin", can: "read" }] };
    report("A framework's own tables, which are read-only and not in the sidebar", draft.name);
  }
}

function reportImpliedReferences({ drafts, report }: Survey): void {
  for (const { name, foreignKeys } of drafts) {
    for (const { columns, table } of foreignKeys.filter(({ modelOnly }) => modelOnly))
      report(
        "Shown as references, although they have no foreign key",
        `${name}.${columns.join()} (${table})`,
      );
  }
}

/** In order, since later ones look at what earlier ones have decided. */
const CONVENTIONS = [
  setBookkeepingAside,
  reportImpliedReferences,
  followTheFile,
  markSecrets,
  keyByUniqueColumns,
  labelPrismaSides,
  stampTimes,
  generateIds,
  allowBlankText,
  chooseLabels,
  nameSingulars,
];

/** Changes the drafts to do as the application that made the database does. Returns the report's paragraphs. */
export function applyConventions(survey: Omit<Survey, "report">): Map<string, string[]> {
  const paragraphs = new Map<string, string[]>();
  const report = (heading: string, subject: string): void =>
    void paragraphs.set(heading, [...(paragraphs.get(heading) ?? []), subject]);
  for (const convention of CONVENTIONS) convention({ ...survey, report });
  return paragraphs;
}
