import type { ReactElement } from "react";
import { inSentence } from "../../../core/schema/names.ts";
import type { TableInfo } from "../../../core/schema/types.ts";

export function GoneNotice({ table }: { table: TableInfo }): ReactElement {
  return (
    <p role="alert" className="ledge-gone">
      This {inSentence(table.singular)} has been deleted, or you may no longer see it. Copy anything that you
      still need.
    </p>
  );
}
