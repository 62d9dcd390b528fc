import type { ReactElement } from "react";
import { useLoaderData } from "react-router";
import { ROLES } from "../../../core/access/roles.ts";
import { humanize } from "../../../core/schema/names.ts";
import { inPanel } from "../panel-route.server.ts";
import { type Permission, permissionMatrix } from "../permission-matrix.server.ts";
import { Page } from "../shell/page.tsx";

export { ScreenError as ErrorBoundary } from "../shell/panel-error.tsx";

export const loader = inPanel(({ db }) => ({ tables: permissionMatrix(db.context.models) }), "admin");

function Cell({ permissions }: { permissions: Permission[] }): ReactElement {
  return (
    <td className="ledge-wraps">
      {permissions.length === 0 && <span className="ledge-muted">No access</span>}
      {permissions.map(({ verbs, rows, fields, inherited }) => (
        <div key={[verbs, rows, fields].join()} className="ledge-grant" data-inherited={inherited}>
          <span>{verbs}</span>
          {rows && <small>{rows}</small>}
          {fields && <small>{fields}</small>}
        </div>
      ))}
    </td>
  );
}

export default function Permissions(): ReactElement {
  const { tables } = useLoaderData<typeof loader>();
  return (
    <Page title="Permissions">
      <table className="ledge-table">
        <thead>
          <tr>
            <th scope="col">Table</th>
            {ROLES.map((role) => (
              <th key={role} scope="col">
                {humanize(role)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {tables.map(({ name, label, byRole }) => (
            <tr key={name}>
              <th scope="row" className="ledge-wraps">
                {label}
              </th>
              {ROLES.map((role) => (
                <Cell key={role} permissions={byRole[role] ?? []} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <p className="ledge-legend">
        Each role also holds the grants of those to its left, shown fainter. To change them, edit the models
        in <code>app/models</code>.
      </p>
    </Page>
  );
}
