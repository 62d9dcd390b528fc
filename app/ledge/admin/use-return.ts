import { useNavigate, useRevalidator } from "react-router";
import { useToast } from "../joy/toasts.tsx";
import { useTableHref } from "./urls.ts";

/** Returns a function that reports a write, closes the cards and reloads the list where it stands. */
export function useReturnToList(table: string): (message: string) => Promise<void> {
  const toast = useToast();
  const navigate = useNavigate();
  const { revalidate } = useRevalidator();
  const hrefOf = useTableHref(table);
  return async (message) => {
    toast(message);
    await navigate(hrefOf(), { preventScrollReset: true, state: { keepsForms: true } });
    await revalidate();
  };
}
