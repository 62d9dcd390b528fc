import { type ReactElement, useState } from "react";
import { useLive, useThrottled } from "../../../ui/client/use-live.ts";
import { useViewer } from "../../../ui/client/viewer.ts";
import { callApi } from "../../../ui/client/api.ts";
import { formatDuration } from "../durations.ts";
import type { Attempt } from "../run-record.ts";
import { formatTime } from "../../../core/schema/calendar.ts";
import { asText } from "../../../core/schema/kinds/kind.ts";
import type { Value } from "../../../core/schema/types.ts";
import { Status } from "./cells.tsx";
import { useDefinitions } from "../../../ui/client/definitions.ts";
import { Parts } from "../../../ui/client/part.tsx";
import { useScreenData } from "../../../ui/client/use-screen-data.ts";
import type { RecordProps } from "../../../ui/forms/define-panel.ts";
import type { runAttempts } from "../read-runs.ts";
import type { RunOutput } from "./run-output.ts";

function useLiveAttempts(runId: string, loaded: Attempt[]): Attempt[] {
  const [heard, setHeard] = useState(new Map<string, Attempt>());
  const hear = (attempts: Attempt[]): void =>
    setHeard(
      (earlier) => new Map([...earlier, ...attempts.map((attempt) => [attempt._key, attempt] as const)]),
    );
  const reload = useThrottled(() =>
    callApi<{ data: { steps: Attempt[] } }>("GET", `_runs/${runId}`).then(
      ({ data }) => hear(data.steps),
      () => {},
    ),
  );
  useLive("ledge_run_steps", (message) =>
    "reload" in message ? reload() : message.body?.runId === runId && hear([message.body]),
  );
  const all = new Map([...loaded.map((attempt) => [attempt._key, attempt] as const), ...heard]);
  return [...all.values()].toSorted((a, b) => Number(a._key) - Number(b._key));
}

function Json({ title, value }: { title: string; value: Value | undefined }): ReactElement | null {
  if (value === null || value === undefined || asText(value) === "{}") return null;
  return (
    <details>
      <summary>{title}</summary>
      <pre>{JSON.stringify(value, null, 2)}</pre>
    </details>
  );
}

function Step({ attempt, longest }: { attempt: Attempt; longest: number }): ReactElement {
  const { zone } = useViewer();
  const { name, status, output, error, duration } = attempt;
  return (
    <li data-status={status}>
      <header>
        <span>
          {name} {Number(attempt.attempt) > 1 && <small>attempt {attempt.attempt}</small>}
        </span>
        {status !== "completed" && <Status row={attempt} />}
        {typeof duration === "number" && <small>{formatDuration(duration)}</small>}
      </header>
      <span className="ledge-step-bar" style={{ width: `${(Number(duration) / longest) * 100}%` }} />
      {error && <p>{error}</p>}
      {status === "sleeping" ? (
        <small>Until {formatTime(Date.parse(asText(output)), zone)}</small>
      ) : (
        <Json title="Output" value={output} />
      )}
    </li>
  );
}

/** A run as it goes: how far it is, what came of it, and each attempt of each step. */
export function RunDetails({ row: run }: RecordProps): ReactElement {
  const { zone } = useViewer();
  const attempts = useLiveAttempts(run._key, useScreenData<typeof runAttempts>("ledge.attempts"));
  const output = useDefinitions<RunOutput>("runOutput").find(({ workflow }) => workflow === run.workflow);
  const { status, progress, duration, error } = run;
  const starter = run.isAutomatic ? "by the app" : `by ${run._labels.startedBy ?? "someone"}`;
  const longest = Math.max(1, ...attempts.map((attempt) => attempt.duration ?? 0));
  const isSleeping = attempts.some((attempt) => attempt.status === "sleeping");
  return (
    <div className="ledge-run">
      <p role="status">
        <Status row={run} /> Started {starter}, {formatTime(Date.parse(asText(run.createdAt)), zone)}.
        {typeof duration === "number" && ` It took ${formatDuration(duration)}.`}
      </p>
      {(status === "pending" || status === "running") && !isSleeping && (
        <progress aria-label="Progress" value={typeof progress === "number" ? progress : undefined} />
      )}
      {error && <p className="ledge-run-error">{asText(error)}</p>}
      {output ? (
        <Parts of={[output.Component]} props={{ run }} />
      ) : (
        <div>
          <Json title="Input" value={run.input} />
          <Json title="Output" value={run.output} />
        </div>
      )}
      <ol aria-label="Steps">
        {attempts.map((attempt) => (
          <Step key={attempt._key} attempt={attempt} longest={longest} />
        ))}
      </ol>
    </div>
  );
}
