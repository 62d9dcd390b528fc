import Button from "@mui/joy/Button";
import type { ReactElement } from "react";
import { CancelButton } from "../../../ui/components/cancel-button.tsx";
import { CardFooter } from "../../../ui/components/cards/card.tsx";
import type { CardHandle } from "../../../ui/components/cards/context.ts";
import { useAttempt } from "./use-attempt.tsx";

interface PurgeCardProps {
  what: string;
  purge: () => Promise<void>;
  card: Pick<CardHandle, "close">;
}

export function PurgeCard({ what, purge, card }: PurgeCardProps): ReactElement {
  const { attempt, isBusy, alert } = useAttempt();
  return (
    <>
      <p className="ledge-question">
        <strong>{what}</strong> will be deleted. This cannot be undone.
      </p>
      <CardFooter>
        {alert}
        <Button
          type="button"
          size="sm"
          color="danger"
          aria-busy={isBusy}
          onClick={() => attempt(() => purge().then(card.close))}
        >
          Delete for good
        </Button>
        <CancelButton />
      </CardFooter>
    </>
  );
}
