import Alert from "@mui/joy/Alert";
import type { ReactNode } from "react";
import { countOf, listOf } from "../../schema/counts.ts";
import type { Dependent } from "../../schema/types.ts";

const SENTENCES: Record<Dependent["fate"], (what: string) => string> = {
  blocks: (what) => `It is still used by ${what}. Change or delete those first.`,
  deleted: (what) => `This also deletes ${what}.`,
  cleared: (what) => `This clears the reference in ${what}.`,
};

/** What blocks a delete or, if nothing does, what goes with it and what it clears. */
export function Consequences({ dependents }: { dependents: Dependent[] }): ReactNode {
  const blockers = dependents.filter(({ fate }) => fate === "blocks");
  return [...Map.groupBy(blockers.length > 0 ? blockers : dependents, ({ fate }) => fate)].map(
    ([fate, group]) => (
      <Alert key={fate} role="note" size="sm" color={fate === "cleared" ? "neutral" : "warning"}>
        {SENTENCES[fate](listOf(group.map((dependent) => countOf(dependent.count, dependent))))}
      </Alert>
    ),
  );
}
