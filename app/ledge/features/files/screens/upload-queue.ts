import { uploadFile } from "../upload-client.ts";
import { reasonOf } from "../../../ui/components/resource-manager/reason.ts";

const AT_ONCE = 3;

export interface Upload {
  id: number;
  file: File;
  folderId: string | null;
  state: "waiting" | "sending" | "done" | "failed";
  sent: number;
  reason?: string;
  controller: AbortController;
}

// Outside React, so that uploads go on while another screen of the panel is open. Only browsers add to it.
let uploads: Upload[] = [];
let count = 0;
const listeners = new Set<() => void>();

export const isUnderWay = ({ state }: Upload): boolean => state === "waiting" || state === "sending";

function askBeforeLeaving(event: BeforeUnloadEvent): void {
  event.preventDefault();
}

function publish(next: Upload[]): void {
  uploads = next;
  if (uploads.some(isUnderWay)) window.addEventListener("beforeunload", askBeforeLeaving);
  else window.removeEventListener("beforeunload", askBeforeLeaving);
  for (const notify of listeners) notify();
}

function change(id: number, changes: Partial<Upload>): void {
  publish(uploads.map((upload) => (upload.id === id ? { ...upload, ...changes } : upload)));
}

function sendNext(): void {
  const free = AT_ONCE - uploads.filter(({ state }) => state === "sending").length;
  for (const { id, file, folderId, controller } of uploads
    .filter(({ state }) => state === "waiting")
    .slice(0, free)) {
    change(id, { state: "sending" });
    void uploadFile(file, { folderId, signal: controller.signal, onProgress: (sent) => change(id, { sent }) })
      .then(
        () => change(id, { state: "done" }),
        (error: unknown) => change(id, { state: "failed", reason: reasonOf(error) }),
      )
      .then(sendNext);
  }
}

export const uploadQueue = {
  read: (): Upload[] => uploads,
  subscribe: (notify: () => void): (() => void) => {
    listeners.add(notify);
    return () => listeners.delete(notify);
  },
  add(files: File[], folderId: string | null): void {
    const added = files.map((file): Upload => ({
      id: ++count,
      file,
      folderId,
      state: "waiting",
      sent: 0,
      controller: new AbortController(),
    }));
    publish([...uploads, ...added]);
    sendNext();
  },
  /** Takes these off the list, and cancels those that are under way. */
  remove(gone: Upload[]): void {
    for (const { controller } of gone) controller.abort();
    publish(uploads.filter((upload) => !upload.controller.signal.aborted));
  },
};
