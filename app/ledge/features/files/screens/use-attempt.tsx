import Alert from "@mui/joy/Alert";
import { type ReactNode, useState } from "react";
import { reasonOf } from "../../../ui/components/resource-manager/reason.ts";

interface Attempt {
  attempt: (work: () => Promise<unknown>) => void;
  isBusy: boolean;
  /** Why the last one was refused. */
  alert: ReactNode;
}

/** Runs one request of a card at a time. */
export function useAttempt(): Attempt {
  const [{ isBusy, reason }, setState] = useState<{ isBusy: boolean; reason?: string }>({ isBusy: false });
  return {
    isBusy,
    attempt(work) {
      if (isBusy) return;
      setState({ isBusy: true });
      work().then(
        () => setState({ isBusy: false }),
        (error: unknown) => setState({ isBusy: false, reason: reasonOf(error) }),
      );
    },
    alert: reason && (
      <Alert size="sm" color="danger">
        {reason}
      </Alert>
    ),
  };
}
