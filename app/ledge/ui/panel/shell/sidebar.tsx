import {
  ClipboardList,
  Folder,
  History,
  LayoutGrid,
  LogOut,
  Mail,
  Search,
  ShieldCheck,
  Workflow,
} from "lucide-react";
import { type ReactElement, type ReactNode, useRef } from "react";
import { Link, useLocation } from "react-router";
import { holdsRole, roleOf } from "../../../core/access/roles.ts";
import { useOnChange } from "../../client/hooks.ts";
import { ErrorBoundary } from "../../client/part.tsx";
import { useViewer } from "../../client/viewer.ts";
import { usePanels } from "../../forms/define-panel.ts";
import { NotificationBell } from "../../../features/user-context/bell.tsx";
import { answersTable } from "../../../core/schema/names.ts";
import { FORMS_PATH, tablePath } from "../urls.ts";
import { Logo } from "../../components/logo.tsx";
import { SIDEBAR_ID } from "./page.tsx";
import { SchemeSwitch } from "./scheme-switch.tsx";
import { tableGroups } from "./table-groups.ts";

/** Not `scrollIntoView`, which would also move where Tab starts, past the skip link. */
function reveal(link: HTMLElement | null): void {
  const list = link?.closest(".ledge-links");
  if (!link || !list) return;
  const [inner, outer] = [link.getBoundingClientRect(), list.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    list.scrollBy(0, inner.top - outer.top - outer.height / 2);
}

/** On a phone it is a popover, which opens and closes with no script. */
export function Sidebar({ onSearch }: { onSearch: () => void }): ReactElement {
  const { appName, user, tables } = useViewer();
  const { pathname, key } = useLocation();
  const panelOf = usePanels();
  const element = useRef<HTMLElement>(null);
  useOnChange(key, () => element.current?.togglePopover(false));

  function item(to: string, children: ReactNode): ReactElement {
    const here = pathname.startsWith(tablePath(answersTable(""))) ? FORMS_PATH : pathname;
    const isCurrent = here === to || (to !== "/admin" && here.startsWith(`${to}/`));
    return (
      <Link
        key={to}
        to={to}
        ref={isCurrent ? reveal : undefined}
        aria-current={isCurrent ? "page" : undefined}
      >
        {children}
      </Link>
    );
  }
  return (
    <nav id={SIDEBAR_ID} ref={element} popover="auto" className="ledge-sidebar" aria-label="Panel">
      <div className="ledge-sidebar-top">
        <a href="/" className="ledge-brand" title="Open the site">
          <Logo size={20} />
          {appName}
        </a>
        <NotificationBell />
      </div>
      <div className="ledge-links">
        <button
          type="button"
          className="ledge-needs-script"
          aria-keyshortcuts="Control+K Meta+K"
          onClick={onSearch}
        >
          <Search /> Go to… <kbd aria-hidden>Ctrl K</kbd>
        </button>
        {item(
          "/admin",
          <>
            <LayoutGrid /> Overview
          </>,
        )}
        {item(
          "/admin/_/files",
          <>
            <Folder /> Files
          </>,
        )}
        {item(
          tablePath("ledge_commits"),
          <>
            <History /> Activity
          </>,
        )}
        {item(
          "/admin/_/workflows",
          <>
            <Workflow /> Workflows
          </>,
        )}
        {holdsRole(roleOf({ user }), "editor") &&
          item(
            FORMS_PATH,
            <>
              <ClipboardList /> Forms
            </>,
          )}
        {tableGroups(tables).map(([group, members]) => (
          <div key={group} role="group" aria-label={group}>
            <p aria-hidden>{group}</p>
            {members.map(({ name, label }) =>
              item(
                tablePath(name),
                <>
                  <ErrorBoundary failed={false}>{panelOf(name).icon}</ErrorBoundary>
                  <span>{label}</span>
                </>,
              ),
            )}
          </div>
        ))}
        {user?.role === "admin" && (
          <div role="group" aria-label="System">
            <p aria-hidden>System</p>
            {item(
              "/admin/_/permissions",
              <>
                <ShieldCheck /> Permissions
              </>,
            )}
            {item(
              "/admin/_/mail",
              <>
                <Mail /> Mail
              </>,
            )}
          </div>
        )}
      </div>
      <div className="ledge-me">
        <Link to="/admin/_/account" title="Your account">
          <span className="ledge-avatar" aria-hidden>
            {/./u.exec(user?.name ?? "")?.[0]}
          </span>
          <span>{user?.name}</span>
        </Link>
        <SchemeSwitch />
        <form method="post" action="/logout">
          <button type="submit" className="ledge-icon-button" title="Sign out">
            <LogOut />
          </button>
        </form>
      </div>
    </nav>
  );
}
