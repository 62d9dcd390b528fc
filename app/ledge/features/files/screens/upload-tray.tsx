import { CircleAlert, CircleCheck, X } from "lucide-react";
import { type ReactElement, useEffect, useRef, useSyncExternalStore } from "react";
import { useRevalidator } from "react-router";
import { formatSize } from "../../../core/schema/file-size.ts";
import { isUnderWay, type Upload, uploadQueue } from "./upload-queue.ts";

const NONE: Upload[] = [];

function UploadLine({ upload }: { upload: Upload }): ReactElement {
  const { file, state, sent, reason } = upload;
  return (
    <li data-state={state}>
      <div>
        <span>{file.name}</span>
        {isUnderWay(upload) && <progress aria-label={file.name} value={sent} max={file.size || 1} />}
        <small role={reason && "alert"}>
          {reason ??
            (state === "done" ? formatSize(file.size) : `${formatSize(sent)} of ${formatSize(file.size)}`)}
        </small>
      </div>
      {state === "done" && <CircleCheck role="img" aria-label="Uploaded" />}
      {state === "failed" && <CircleAlert />}
      {isUnderWay(upload) && (
        <button
          type="button"
          className="ledge-icon-button"
          aria-label={`Cancel ${file.name}`}
          onClick={() => uploadQueue.remove([upload])}
        >
          <X />
        </button>
      )}
    </li>
  );
}

/** Shows the uploads, and reads the folder again as they arrive. */
export function UploadTray(): ReactElement | null {
  const uploads = useSyncExternalStore(uploadQueue.subscribe, uploadQueue.read, () => NONE);
  const { revalidate, state } = useRevalidator();
  const done = uploads.filter((upload) => upload.state === "done");
  const arrived = done.map(({ id }) => id).join();
  const shown = useRef(arrived);
  useEffect(() => {
    if (state !== "idle" || shown.current === arrived) return;
    shown.current = arrived;
    void revalidate();
  }, [arrived, state, revalidate]);

  if (uploads.length === 0) return null;
  const left = uploads.filter(isUnderWay).length;
  return (
    <section className="ledge-uploads" aria-label="Uploads">
      <div>
        <output>
          {left > 0 ? `Uploading, ${left} left` : `Uploaded ${done.length} of ${uploads.length}`}
        </output>
        <button type="button" className="ledge-text-button" onClick={() => uploadQueue.remove(uploads)}>
          {left > 0 ? "Cancel all" : "Close"}
        </button>
      </div>
      {/* oxlint-disable-next-line jsx-a11y/no-noninteractive-tabindex -- so that keys can scroll it */}
      <ul tabIndex={0}>
        {uploads.map((upload) => (
          <UploadLine key={upload.id} upload={upload} />
        ))}
      </ul>
    </section>
  );
}
