import Button from "@mui/joy/Button";
import type { ReactElement } from "react";
import { listOf } from "../../core/schema/counts.ts";
import { CancelButton } from "./cancel-button.tsx";
import { CardFooter } from "./cards/card.tsx";
import type { CardHandle } from "./cards/context.ts";

interface UndoQuestionProps {
  /** What its effects did, such as "sent mail". */
  warnings: string[];
  /** Set where one row was asked for, but its action can only be undone whole. */
  whole?: { action: string; operations: number };
  onConfirm: () => void;
  card: CardHandle;
}

/** Says what an undo will not take back, or what more it will, before it is done. */
export function UndoQuestion({ warnings, whole, onConfirm, card }: UndoQuestionProps): ReactElement {
  return (
    <>
      {whole && (
        <p className="ledge-question">
          This is one of {whole.operations} changes made by <strong>{whole.action}</strong>, which can only be
          undone together.
        </p>
      )}
      {warnings.length > 0 && (
        <p className="ledge-question">
          This change {listOf(warnings)}. That <strong>cannot be taken back</strong>: Undo reverts only the
          records.
        </p>
      )}
      <CardFooter>
        <Button
          type="button"
          size="sm"
          onClick={() => {
            card.close();
            onConfirm();
          }}
        >
          {whole ? "Undo them all" : "Undo anyway"}
        </Button>
        <CancelButton />
      </CardFooter>
    </>
  );
}
