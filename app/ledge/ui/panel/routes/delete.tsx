import { type ReactElement, useRef } from "react";
import { useLoaderData, useOutletContext } from "react-router";
import { api } from "../../client/api.ts";
import { handleForm } from "../../../core/http/posted-form.ts";
import { op } from "../../../core/data/operations.ts";
import { CancelButton } from "../../components/cancel-button.tsx";
import { RouteCard } from "../../components/cards/route-card.tsx";
import { AutoForm } from "../../components/forms.tsx";
import { LedgeError } from "../../../core/schema/errors.ts";
import { inSentence } from "../../../core/schema/names.ts";
import type { Row, TableInfo } from "../../../core/schema/types.ts";
import { ChangePreview } from "../history/change-preview.tsx";
import { backToList, inPanelOptimistically } from "../panel-route.server.ts";
import { Blocked, Consequences, isBlocked } from "../record/consequences.tsx";
import { useTableHref } from "../urls.ts";
import { useReturnToList } from "../use-return.ts";

export { CardError as ErrorBoundary } from "../shell/card-error.tsx";

export const loader = inPanelOptimistically(async ({ db, table, key }) => {
  const [row, dependents] = await Promise.all([db.get(table, key), db.dependents(table, [key])]);
  if (!row._can.delete) throw new LedgeError(403, "You may not delete this.");
  return { dependents };
});

export const action = inPanelOptimistically((args) =>
  handleForm(args, { fields: [], mode: "create", id: "delete" }, async () => {
    const { commit } = await args.db.commit(op.delete(args.table, args.key));
    return backToList(args, "deleted", commit);
  }),
);

export default function Delete(): ReactElement {
  const { dependents } = useLoaderData<typeof loader>();
  const { table, row } = useOutletContext<{ table: TableInfo; row: Row }>();
  const hrefOf = useTableHref(table.name);
  const returnToList = useReturnToList(table.name);
  const blockers = dependents.filter(({ fate }) => fate === "blocks");
  const commit = useRef<string>(undefined);
  return (
    <RouteCard
      id="delete"
      title={`Delete this ${inSentence(table.singular)}?`}
      width={420}
      closeHref={hrefOf(row._key)}
    >
      <p className="ledge-question">
        <strong>{row._label}</strong> {blockers.length > 0 ? "cannot be deleted yet." : "will be deleted."}
      </p>
      {isBlocked(table.name, dependents) ? (
        <Blocked dependents={dependents} />
      ) : (
        <AutoForm
          id="delete"
          table={{ ...table, fields: [] }}
          mode="create"
          danger
          submitLabel="Delete"
          onSubmit={async () => {
            const done = await api.commit([{ type: "delete", table: table.name, key: row._key }]);
            commit.current = done.undoable ? done.commit : undefined;
          }}
          onSuccess={() =>
            void returnToList(`Deleted ${row._label}.`, commit.current, { discardsEdits: true })
          }
          footer={<CancelButton />}
        >
          <Consequences dependents={dependents} />
          <ChangePreview
            request={{ method: "DELETE", path: `${encodeURIComponent(table.name)}/${row._key}?preview=true` }}
          />
        </AutoForm>
      )}
    </RouteCard>
  );
}
