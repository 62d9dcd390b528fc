import { type ReactElement } from "react";
import { lazyPart } from "../../client/part.tsx";
import { useViewer } from "../../client/viewer.ts";
import { useCardStack } from "../../components/cards/context.ts";
import { countOf } from "../../../core/schema/counts.ts";
import type { BulkIntent } from "./bulk-card.tsx";
import type { ListData } from "./list.server.ts";
import type { Selection } from "./use-selection.ts";

const BulkCard = lazyPart(async () => (await import("./bulk-card.tsx")).BulkCard);

/** What can be done to the selected rows. Each choice opens a card that states the exact count. */
export function BulkBar({
  list: { table, query, page },
  selection,
}: {
  list: ListData;
  selection: Selection;
}): ReactElement {
  const { push } = useCardStack();
  const { keys } = selection;
  const total = page.total ?? 0;
  const actions = useViewer().actions.filter((action) => action.onRow && action.table === table.name);
  const choices: { label: string; intent: BulkIntent }[] = [
    ...(table.can.update ? [{ label: "Set a field", intent: "set" as const }] : []),
    ...actions.map((action) => ({ label: action.label, intent: action })),
    ...(table.can.delete ? [{ label: "Delete", intent: "delete" as const }] : []),
  ];
  return (
    <div role="group" aria-label="Selected rows" className="ledge-bulk-bar">
      <strong>
        {keys === "all" ? `All ${countOf(total, table)}` : countOf(keys.length, table, true)} selected
      </strong>
      {keys !== "all" && keys.length < total && (
        <button type="button" className="ledge-text-button" onClick={selection.selectAll}>
          Select all that match
        </button>
      )}
      <span />
      {choices.map(({ label, intent }) => (
        <button
          key={label}
          type="button"
          className="ledge-text-button"
          onClick={() =>
            push({
              id: "bulk",
              title: label,
              width: 440,
              Component: BulkCard,
              props: { table, query, keys, intent, onDone: selection.clear },
            })
          }
        >
          {label}…
        </button>
      ))}
      <button type="button" className="ledge-text-button" onClick={selection.clear}>
        Clear
      </button>
    </div>
  );
}
