import type { ReactElement } from "react";
import { useLoaderData } from "react-router";
import { serveActions } from "#ledge/actions/server";
import {
  FeatureGate,
  PermissionGate,
  SingleProvider,
  TableProvider,
  useActions,
  useResourceContext,
  useSingle,
  useTable,
  useViewer,
} from "#ledge/client";
import { requireUser, withLedge } from "#ledge/context/server";
import { fileUrl } from "#ledge/files";
import { ActionButton, CreateForm, NotificationBell } from "#ledge/joy";
import type { RowOf } from "#ledge/schema";
import { shipOrder } from "../models/shop/actions.tsx";
import { customers, memos, orders } from "../models/shop/tables.ts";

export const loader = withLedge(async (args) => {
  requireUser(args, "author");
  return { rows: (await args.db.list(orders, {})).data };
});

export const action = serveActions(shipOrder);

function Order({ row }: { row: RowOf<typeof orders> }): ReactElement {
  const { permitted } = useActions()("shipOrder", row);
  return (
    <li>
      {`${row.code} for ${row._labels.customerId} ${permitted ? "can be shipped" : "stays"}`}
      {row.scanId && <a href={fileUrl(row.scanId)}>Scan</a>}
      <ActionButton action="shipOrder" row={row} />
    </li>
  );
}

function Orders(): ReactElement[] {
  return useTable(orders).array.map((row) => <Order key={row._key} row={row} />);
}

function Memos(): ReactElement[] {
  return useTable(memos).array.map(({ _key, text }) => <li key={_key}>{`Memo: ${text}`}</li>);
}

function FirstClient(): ReactElement {
  const { record } = useSingle(customers);
  return <p>{record && `First client: ${record.name}`}</p>;
}

export default function Desk(): ReactElement {
  const { rows } = useLoaderData<typeof loader>();
  const { appName, user } = useViewer();
  const { userPreferences } = useResourceContext();
  return (
    <main>
      <h1>{`${user?.name} at ${appName}`}</h1>
      <p>{`Desk colour ${JSON.stringify(userPreferences.desk)}`}</p>
      <NotificationBell />
      <FeatureGate flag="new-report" fallback={null}>
        <p>The new report is on</p>
      </FeatureGate>
      <TableProvider table={orders} query={{ $sort: { id: 1 } }} rows={rows}>
        <ul>
          <Orders />
        </ul>
      </TableProvider>
      <SingleProvider table={customers} rowKey={1}>
        <FirstClient />
      </SingleProvider>
      <TableProvider table={memos} query={{ $sort: { id: -1 } }}>
        <ul>
          <Memos />
        </ul>
        <PermissionGate table="memos" verb="create" fallback={null}>
          <CreateForm
            table={memos}
            only={["text"]}
            fields={{ text: { label: "New memo" } }}
            submitLabel="Pin it"
          />
        </PermissionGate>
      </TableProvider>
    </main>
  );
}
