import { useRef, useState } from "react";
import type { Problem } from "../../../core/schema/errors.ts";
import { problemOf } from "../api.ts";

/** Something that can be asked of a table, and how it last went. */
export interface Operation<Args extends unknown[], Result> {
  /** Resolves to undefined if it failed; `error` says why. */
  trigger: (...args: Args) => Promise<Result | undefined>;
  /** As `trigger`, but throws a refusal. */
  run: (...args: Args) => Promise<Result>;
  loading: boolean;
  error?: Problem;
}

export function useOperation<Args extends unknown[], Result>(
  perform: (...args: Args) => Promise<Result>,
  startsLoading = false,
): Operation<Args, Result> {
  const [state, setState] = useState<{ loading: boolean; error?: Problem }>({ loading: startsLoading });
  const running = useRef(0);
  async function run(...args: Args): Promise<Result> {
    running.current++;
    setState({ loading: true });
    try {
      return await perform(...args);
    } catch (error) {
      setState({ loading: true, error: problemOf(error) });
      throw error;
    } finally {
      const loading = --running.current > 0;
      setState(({ error }) => ({ loading, error }));
    }
  }
  return { ...state, run, trigger: (...args) => run(...args).catch(() => undefined) };
}
