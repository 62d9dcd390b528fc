import Button from "@mui/joy/Button";
import type { ReactElement } from "react";
import { listOf } from "../../core/schema/counts.ts";
import { CancelButton } from "./cancel-button.tsx";
import { CardFooter } from "./cards/card.tsx";
import type { CardHandle } from "./cards/context.ts";

const DID: Record<string, string | undefined> = { mail: "sent mail", workflow: "started a workflow" };

interface UndoQuestionProps {
  /** The kinds of the commit's effects. */
  effects: string[];
  /** Set where one row was asked for, but its action can only be undone whole. */
  whole?: { action: string; operations: number };
  onConfirm: () => void;
  card: CardHandle;
}

/** Says what an undo will not take back, or what more it will, before it is done. */
export function UndoQuestion({ effects, whole, onConfirm, card }: UndoQuestionProps): ReactElement {
  const did = new Set(effects.map((kind) => DID[kind] ?? "reached outside the app"));
  return (
    <>
      {whole && (
        <p className="ledge-question">
          This is one of {whole.operations} changes made by <strong>{whole.action}</strong>, which can only be
          undone together.
        </p>
      )}
      {did.size > 0 && (
        <p className="ledge-question">
          This change {listOf([...did])}. That <strong>cannot be taken back</strong>: Undo reverts only the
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
