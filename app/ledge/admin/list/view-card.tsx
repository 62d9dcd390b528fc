import type { ReactElement } from "react";
import { useNavigate, useRevalidator } from "react-router";
import { api } from "../../client/api.ts";
import { CancelButton } from "../../joy/cancel-button.tsx";
import type { CardHandle } from "../../joy/cards/context.ts";
import { AutoForm } from "../../joy/forms.tsx";
import { queryToParams } from "../../schema/query.ts";
import { tablePath } from "../urls.ts";
import type { ListData } from "./list.server.ts";

/** Names the list as it stands: its filters, search, columns and order. */
export function ViewCard({
  list: { table, query },
  card,
}: {
  list: ListData;
  card: CardHandle;
}): ReactElement {
  const navigate = useNavigate();
  const { revalidate } = useRevalidator();
  const search = `?${queryToParams({ ...query, after: undefined, before: undefined })}`;
  async function show(): Promise<void> {
    card.close();
    await navigate(tablePath(table.name) + search);
    await revalidate();
  }
  return (
    <AutoForm
      table="ledge_views"
      mode="create"
      exclude={["tableName", "search", "ownerId"]}
      autoFocus
      submitLabel="Save view"
      onSubmit={(values) => api.create("ledge_views", { ...values, tableName: table.name, search })}
      onSuccess={() => void show()}
      footer={<CancelButton />}
    />
  );
}
