import { useLoaderData } from "react-router";
import { serveActions } from "#ledge/actions/server";
import { PermissionGate, useActions } from "#ledge/client";
import { withLedge } from "#ledge/context/server";
import { ActionButton } from "#ledge/joy";
import { rename, upgrade } from "../../models/lab/actions.ts";
import { contacts } from "../../models/lab/tables.ts";

export const loader = withLedge(({ db, params }) => db.get(contacts, params.key ?? ""));

export const action = serveActions(upgrade, rename);

export default function Actions() {
  const contact = useLoaderData<typeof loader>();
  const actions = useActions();
  const { permitted, invisible, reason, pending, result, error, submit } = actions("upgrade", contact);
  const state = { permitted, invisible, reason, pending, result: result?.result, error: error?.detail };
  return (
    <>
      <h2>{`${contact.name} is on ${contact.plan}`}</h2>
      <pre title="State">{JSON.stringify(state)}</pre>
      <button type="button" onClick={() => void submit()}>
        Submit by hand
      </button>
      <ActionButton action="upgrade" row={contact} />
      <ActionButton action="rename" row={contact} />
      <ActionButton action="noSuchAction" row={contact}>
        Unknown
      </ActionButton>
      <ul aria-label="Gates">
        <PermissionGate action="upgrade" row={contact} fallback={<li>May not upgrade</li>}>
          <li>May upgrade</li>
        </PermissionGate>
        <PermissionGate action="upgrade">
          <li>May upgrade no row</li>
        </PermissionGate>
        <PermissionGate verb="update" row={contact}>
          <li>May edit</li>
        </PermissionGate>
        <PermissionGate verb="create" table="contacts">
          <li>May create</li>
        </PermissionGate>
      </ul>
    </>
  );
}
