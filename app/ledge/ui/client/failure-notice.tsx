import { createContext, type ReactElement, use } from "react";
import { LoadError } from "./load-code.ts";

const NOT_SHOWN = new LoadError("This part of the page could not be shown.", ["Retry"]);

/** Reloads the page, without asking if every unsaved edit is in a draft. */
export const ReloadContext = createContext((): void => window.location.reload());

export interface FailureNoticeProps {
  error: unknown;
  onRetry: () => void;
  /** Makes it float above the page, for a failure that has no place of its own there. */
  onDismiss?: () => void;
}

/** Says what failed, and offers what may help. */
export function FailureNotice({ error, onRetry, onDismiss }: FailureNoticeProps): ReactElement {
  const { message, remedies } = error instanceof LoadError ? error : NOT_SHOWN;
  const actions = { Retry: onRetry, Reload: use(ReloadContext), Dismiss: onDismiss };
  const offered: (keyof typeof actions)[] = onDismiss ? [...remedies, "Dismiss"] : remedies;
  return (
    <div role="alert" className="ledge-failure" data-floats={onDismiss && ""}>
      <span>{message}</span>
      {offered.map((label) => (
        <button key={label} type="button" className="ledge-text-button" onClick={actions[label]}>
          {label}
        </button>
      ))}
    </div>
  );
}
