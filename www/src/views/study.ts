// What the Co-run and Finite queues views share.

import { useLayoutEffect } from "preact/hooks";
import type { Answering } from "../engine/answering";
import { type Slice, state } from "../state/store";

/** Keeps a view's `slice` in the link even before its first edit. */
export function useLinked<T extends object>(slice: Slice<T>): void {
  const isLinked = (state.value.view ?? "") in state.value;
  useLayoutEffect(() => {
    if (!isLinked) slice.show({});
  }, [isLinked]);
}

/** For their `data-state`. A study starts by itself, so it waits only after Cancel. */
export function studyState({ state }: Answering<unknown>): "running" | "cancelled" | "done" | "error" {
  return state === "waiting" ? "cancelled" : state;
}
