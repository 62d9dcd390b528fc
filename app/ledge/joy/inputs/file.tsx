import { Upload } from "lucide-react";
import { type DragEvent, type ReactElement, useState } from "react";
import { useViewer } from "../../client/viewer.ts";
import type { InputProps } from "../../forms/components.ts";
import { FileState, NativeFileInput } from "../../forms/plain-file.tsx";
import { useUpload } from "../../forms/use-upload.ts";
import { DEFAULT_FILE_TYPE, describeFileType } from "../../schema/file-types.ts";
import { inSentence } from "../../schema/names.ts";
import { usePushAbove } from "../cards/context.ts";
import { FileLibrary } from "./file-library.tsx";

/** Takes a file that is dropped, pasted, browsed for, or picked from the library. */
export function FileInput(props: InputProps): ReactElement {
  const { field, id, disabled } = props;
  const type = field.file ?? DEFAULT_FILE_TYPE;
  const upload = useUpload(props);
  const push = usePushAbove();
  const { user } = useViewer();
  const [isOver, setOver] = useState(false);
  const limits = describeFileType(type);

  function hover(event: DragEvent): void {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") upload.start(event.dataTransfer.files[0]);
  }
  function openLibrary(): void {
    const title = `Choose a ${inSentence(field.label)}`;
    push({
      id: `library ${id}`,
      title,
      width: 440,
      Component: FileLibrary,
      props: { type, onPick: upload.choose },
    });
  }
  return (
    // oxlint-disable-next-line jsx-a11y/no-static-element-interactions -- shortcuts to the file input inside
    <div
      className={`ledge-upload ${props.className ?? ""}`}
      onDragOver={hover}
      onDragLeave={hover}
      onDrop={hover}
      onPaste={({ clipboardData }) => upload.start(clipboardData.files[0])}
    >
      <FileState {...props} upload={upload} />
      {/* A click anywhere in it gives it the focus, and so makes it the place where a paste lands. */}
      <div
        className="ledge-dropzone"
        tabIndex={-1}
        data-over={isOver}
        data-invalid={props.aria["aria-invalid"]}
      >
        <Upload />
        <span>
          <span className="ledge-needs-script">Drop or paste a file here</span>
          <small>{limits.charAt(0).toUpperCase() + limits.slice(1)}</small>
        </span>
        <NativeFileInput {...props} upload={upload} />
        {user && (
          <button type="button" className="ledge-needs-script" disabled={disabled} onClick={openLibrary}>
            Library
          </button>
        )}
      </div>
    </div>
  );
}
