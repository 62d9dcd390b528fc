import Button from "@mui/joy/Button";
import { type ReactElement, useState } from "react";
import { CancelButton } from "../../../ui/components/cancel-button.tsx";
import { CardFooter } from "../../../ui/components/cards/card.tsx";
import type { CardHandle } from "../../../ui/components/cards/context.ts";
import { Chooser } from "../../../ui/panel/list/chooser.tsx";
import { exportUrl } from "./export-url.ts";
import type { ListProps } from "../../../ui/forms/define-panel.ts";

const FORMATS = [
  { value: "xlsx", label: "Excel (XLSX)" },
  { value: "csv", label: "CSV" },
  { value: "json", label: "JSON" },
];
const COLUMNS = [
  { value: "shown", label: "Those of this list" },
  { value: "all", label: "All that you may see" },
];

export function ExportCard({ list, card }: { list: ListProps; card: CardHandle }): ReactElement {
  const [format, setFormat] = useState("xlsx");
  const [columns, setColumns] = useState("shown");
  const href = exportUrl(list, format, { allFields: columns === "all", labels: true });
  return (
    <>
      <p className="ledge-question">Every row that matches this list’s search and filters, in its order.</p>
      <Chooser label="Format" value={format} options={FORMATS} onChange={setFormat} />
      <Chooser label="Columns" value={columns} options={COLUMNS} onChange={setColumns} />
      <CardFooter>
        <Button component="a" href={href} download size="sm" onClick={() => setTimeout(card.close)}>
          Download
        </Button>
        <CancelButton />
      </CardFooter>
    </>
  );
}
