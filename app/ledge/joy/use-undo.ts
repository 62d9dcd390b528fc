import { useRevalidator } from "react-router";
import { api, problemOf } from "../client/api.ts";
import { useViewer } from "../client/viewer.ts";
import { useToast } from "./toasts.tsx";

interface Undo {
  /** Reverts a commit or one of its operations, says how that went, and loads the page's data again. */
  undo: (commit: string, op?: number, done?: string) => Promise<void>;
  /** Shows a write's toast, with a button that undoes it. */
  report: (message: string, commit: string | undefined) => void;
}

export function useUndo(): Undo {
  const toast = useToast();
  const { user } = useViewer();
  const { revalidate } = useRevalidator();
  const undo: Undo["undo"] = async (commit, op, done = "Undone.") => {
    try {
      await api.undo(commit, op);
      toast(done);
      await revalidate();
    } catch (error) {
      toast(problemOf(error).detail, { tone: "danger" });
    }
  };
  return {
    undo,
    report: (message, commit) =>
      toast(message, {
        action: commit && user ? { label: "Undo", run: () => void undo(commit) } : undefined,
      }),
  };
}
