// What the Co-run and Finite queues views share.

import { useLayoutEffect } from "preact/hooks";
import type { Library } from "../engine/source";
import { type Task, useTask } from "../engine/task";
import { type Slice, state } from "../state/store";

type StudyName = "corun_study" | "finite_study";

interface Studied<T> {
  task: Task<unknown>;
  /** The last result, which is current only while `state` is `done`. */
  study: T | undefined;
  state: Task<T>["state"]["value"];
  restart: () => void;
}

/** Keeps a study of `input` current, and the view's `slice` in the link even before its first edit. */
export function useStudy<Name extends StudyName, T extends object>(
  name: Name,
  input: string,
  slice: Slice<T>,
): Studied<ReturnType<Library[Name]>> {
  const task = useTask<{ input: string; study: ReturnType<Library[Name]> }>();
  const restart = (): void =>
    task.start(async (run) => ({ input, study: await run(name, [input] as Parameters<Library[Name]>) }));
  useLayoutEffect(restart, [input]);

  const isLinked = (state.value.view ?? "") in state.value;
  useLayoutEffect(() => {
    if (!isLinked) slice.show({});
  }, [isLinked]);

  const result = task.result.value;
  const isBehind = task.state.value === "idle" || (task.state.value === "done" && result?.input !== input);
  return { task, study: result?.study, state: isBehind ? "running" : task.state.value, restart };
}
