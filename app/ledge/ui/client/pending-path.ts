import { createContext, use } from "react";
import { useNavigation } from "react-router";

/** The path whose code is being fetched. The router starts that navigation only once it has arrived. */
export const OpeningContext = createContext<string | undefined>(undefined);

/** The path that the page is on its way to, if any. */
export function usePendingPath(): string | undefined {
  const { location } = useNavigation();
  return use(OpeningContext) ?? location?.pathname;
}
