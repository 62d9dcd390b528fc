import type { ReactElement } from "react";
import type { Problem } from "../../core/schema/errors.ts";
import { FailureNotice } from "./failure-notice.tsx";
import { LoadError } from "./load-code.ts";

/** Says why a part's data did not load, and offers to try again. */
export function ProblemNotice({ problem, onRetry }: { problem: Problem; onRetry: () => void }): ReactElement {
  return <FailureNotice error={new LoadError(problem.detail, ["Retry"])} onRetry={onRetry} />;
}
