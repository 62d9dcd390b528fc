import { useNavigate, useRevalidator } from "react-router";
import { useToast } from "../joy/toasts.tsx";
import { useTableHref } from "./urls.ts";

type ReturnToList = (message: string, state?: { discardsEdits: boolean }) => Promise<void>;

/** Returns a function that reports a write, closes the cards and reloads the list where it stands. */
export function useReturnToList(table: string): ReturnToList {
  const toast = useToast();
  const navigate = useNavigate();
  const { revalidate } = useRevalidator();
  const hrefOf = useTableHref(table);
  return async (message, state) => {
    toast(message);
    await navigate(hrefOf(), { preventScrollReset: true, state });
    await revalidate();
  };
}
