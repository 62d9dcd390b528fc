import { useRef } from "react";

/** Returns a function that runs each piece of work after the one before it has ended. */
export function useQueue(): (work: () => Promise<unknown>) => void {
  const last = useRef<Promise<unknown>>(undefined);
  return (work) => {
    last.current = Promise.resolve(last.current).then(work, work);
  };
}
