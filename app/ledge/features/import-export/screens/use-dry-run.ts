import { useRef, useState } from "react";
import { type Loaded, useLoaded } from "../../../ui/client/use-loaded.ts";
import { sendBlob } from "../../files/client-exports.ts";
import type { Row } from "../../../core/schema/types.ts";
import type { DryRun } from "../types.ts";
import { type Choices, proposalsFor, withChoice, withoutColumns } from "./choices.ts";

interface Importing extends Loaded<DryRun> {
  /** From 0 to 1, while the file is on its way. */
  sent?: number;
  choose: (more: Choices) => void;
  choices: Choices;
  /** Goes back from a choice that the file cannot be read with. */
  forget: () => void;
  start: (skipErrors: boolean) => Promise<Row>;
}

/** Tries a file again after each choice. It is uploaded once. `earlier` are the choices of a run that is being mended. */
export function useDryRun(table: string, file: File, earlier: Choices = {}): Importing {
  const [choices, setChoices] = useState(withoutColumns(earlier));
  const kept = useRef(earlier);
  const [sent, setSent] = useState<number>();
  const upload = useRef<string>(undefined);

  function post<Answer>(params: Choices, signal?: AbortSignal): Promise<Answer> {
    const query = new URLSearchParams({ ...params, ...(upload.current && { upload: upload.current }) });
    const onProgress = (bytes: number): void => setSent(bytes < file.size ? bytes / file.size : undefined);
    const path = `_import/${encodeURIComponent(table)}?${query}`;
    return upload.current
      ? sendBlob("POST", path, new Blob(), { signal })
      : sendBlob("POST", path, file, { signal, onProgress });
  }
  const loaded = useLoaded(JSON.stringify(choices), async (signal) => {
    const found = await post<DryRun>({ ...choices, dryRun: "true" }, signal);
    upload.current = found.upload;
    const proposed = proposalsFor(found, choices, kept.current);
    if (signal.aborted) return found;
    kept.current = {};
    if (Object.keys(proposed).length > 0) setChoices({ ...choices, ...proposed });
    return found;
  });
  return {
    ...loaded,
    sent,
    choices,
    choose: (more) => setChoices(withChoice(choices, more)),
    forget: () => setChoices({}),
    start: async (skipErrors) =>
      (await post<{ data: Row }>({ ...choices, name: file.name, skipErrors: String(skipErrors) })).data,
  };
}
