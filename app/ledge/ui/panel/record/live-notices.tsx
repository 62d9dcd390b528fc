import { Users } from "lucide-react";
import type { ReactElement } from "react";
import { usePresence } from "../../client/use-live-record.ts";
import { listOf } from "../../../core/schema/counts.ts";
import { inSentence } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";

/** Who else has the record open, on a line that is there already, so that the form never jumps. */
export function Presence({ table, rowKey }: { table: TableInfo; rowKey: string }): ReactElement {
  const names = usePresence(table.name, rowKey);
  const unnamed = names.filter((name) => name === null).length;
  const others = unnamed === 0 ? [] : [unnamed === 1 ? "someone else" : `${unnamed} others`];
  const text = `Also here: ${listOf([...names.filter((name) => name !== null), ...others])}`;
  return (
    <output className="ledge-presence" title={names.length > 0 ? text : undefined}>
      {names.length > 0 && (
        <>
          <Users /> <span>{text}</span>
        </>
      )}
    </output>
  );
}

export function GoneNotice({ table }: { table: TableInfo }): ReactElement {
  return (
    <p role="alert" className="ledge-gone">
      This {inSentence(table.singular)} has been deleted, or you may no longer see it. Copy anything that you
      still need.
    </p>
  );
}
