import { createContext, type ReactElement, type ReactNode, use, useEffect, useRef, useState } from "react";
import { holdsScope, type ScopeOptions } from "../../core/access/roles.ts";
import type { UserContext } from "../../ui/client/viewer-context.ts";
import { PREFERENCES } from "../../core/schema/live-events.ts";
import type { Json } from "../../core/schema/types.ts";
import { callApi } from "../../ui/client/api.ts";
import { useLatest } from "../../ui/client/hooks.ts";
import { useThrottled } from "../../ui/client/use-live.ts";
import { useViewer } from "../../ui/client/viewer.ts";
import { subscribeToTable } from "../../ui/client/live-transport.ts";

const PERSONAL = [PREFERENCES, "ledge_scopes", "ledge_notifications", "ledge_notification_reads"];

/** The user's preferences, scopes, notifications and flags. */
export interface ResourceContext extends Omit<UserContext, "seq"> {
  hasScope: (wanted: string | readonly string[], options?: ScopeOptions) => boolean;
  hasFlag: (name: string) => boolean;
  /** True only during `refetch`: the first values come with the page. */
  isLoading: boolean;
  refetch: () => Promise<void>;
  /** Null forgets it. */
  setPreference: (key: string, value: Json) => Promise<void>;
  /** Marks these notifications as read, or all. */
  markRead: (ids?: number[]) => Promise<void>;
}

const Context = createContext<{ value: ResourceContext; watch: (isWatched: true) => void } | undefined>(
  undefined,
);

/** Holds the user's context. `Document` has one; give another a `value` to fix parts of it, as in a test. */
export function ResourceProvider({
  value: fixed,
  children,
}: {
  value?: Partial<UserContext>;
  children?: ReactNode;
}): ReactElement {
  const { user, context: loaded } = useViewer();
  const [fetched, setFetched] = useState({ loaded, context: loaded });
  const [isLoading, setLoading] = useState(false);
  // A page that never asks opens no socket.
  const [isWatched, watch] = useState(false);
  const calls = useRef(0);
  const isNewer = fetched.loaded === loaded || fetched.context.seq > loaded.seq;
  const { seq, ...context } = { ...(isNewer ? fetched.context : loaded), ...fixed };

  async function refetch(): Promise<void> {
    const call = ++calls.current;
    setLoading(true);
    try {
      const { data } = await callApi<{ data: UserContext }>("GET", "_context");
      if (call === calls.current) setFetched({ loaded, context: data });
    } finally {
      if (call === calls.current) setLoading(false);
    }
  }
  // If it fails, the next page brings the same.
  const latest = useLatest({ seq, refresh: useThrottled(() => refetch().catch(() => {})) });
  const userId = user?.id;
  useEffect(() => {
    const stops = (isWatched ? ["ledge_flags", ...(userId ? PERSONAL : [])] : []).map((table) =>
      subscribeToTable(table, { userId, seq: table === PREFERENCES ? undefined : latest.current.seq }, () =>
        latest.current.refresh(),
      ),
    );
    return () => stops.forEach((stop) => stop());
  }, [isWatched, userId, latest]);

  const value: ResourceContext = {
    ...context,
    isLoading,
    refetch,
    hasScope: (wanted, options) =>
      holdsScope({ teamId: user?.teamId ?? null, scopes: context.userScopes }, wanted, options),
    hasFlag: (name) => context.flags.includes(name),
    setPreference: (key, json) =>
      callApi("PUT", `_preferences/${encodeURIComponent(key)}`, { value: json }).then(refetch),
    markRead: (ids) => callApi("POST", "_notifications/read", { ids }).then(refetch),
  };
  return <Context value={{ value, watch }}>{children}</Context>;
}

/** Undefined while this feature is off. */
export function useOptionalContext(): ResourceContext | undefined {
  const { value, watch } = use(Context) ?? {};
  useEffect(() => watch?.(true), [watch]);
  return value;
}
