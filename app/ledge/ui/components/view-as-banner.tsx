import type { ReactElement } from "react";
import { useViewer } from "../client/viewer.ts";

export function ViewAsBanner(): ReactElement | null {
  const { user, impersonator } = useViewer();
  if (!impersonator) return null;
  return (
    <aside className="ledge-banner" aria-label="Viewing as another user">
      <span>
        Viewing as <strong>{user?.name}</strong>. Changes are logged under both your names.
      </span>
      <form method="post" action="/admin/_/view-as">
        <button type="submit" className="ledge-text-button">
          Stop viewing
        </button>
      </form>
    </aside>
  );
}
