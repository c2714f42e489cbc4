// A view's question, kept answered as it changes.

import { signal, useSignal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Failure } from "./failure";
import type { runJob } from "./jobs";
import { LONG_PATIENCE_SECONDS, PATIENCE_SECONDS, type Task, useTask } from "./task";
import type { Estimate } from "./types";

/** Jobs run one at a time, so while the model has no figures yet, other questions wait. */
export const isHeld = signal(false);

export type Cost = Pick<Estimate, "seconds"> & Partial<Pick<Estimate, "method" | "bytes">>;

/** The means to find an answer. */
interface Finder<T> {
  run: typeof runJob;
  /** The seconds that a search may take: more once the user has said to go on. */
  patience: number;
  /** Notes what the work will cost, and tells whether it may start without a click. */
  mayStart: (cost: Cost, mostSeconds?: number) => boolean;
  /** Shows a part of the answer, or a rougher one. */
  show: (soFar: T) => void;
}

export interface Answering<T> {
  /** It is `waiting` for a click, also after Cancel; or for a missing part of the question. */
  state: "running" | "waiting" | "done" | "error";
  /** The latest answer, which may be partial or an earlier question's. */
  answer: T | undefined;
  /** Whether `answer` belongs to the question. */
  isCurrent: boolean;
  problem: Failure | undefined;
  cost: Cost | undefined;
  task: Task<unknown>;
  /** Starts again, however long it takes. */
  goOn: () => void;
}

/** Calls `find` for each new question, which is compared as JSON. `find` returns nothing if it has to wait. */
export function useAnswer<T>(
  asked: unknown,
  find: (finder: Finder<T>) => Promise<T | undefined>,
): Answering<T> {
  const question = JSON.stringify(asked);
  const task = useTask<unknown>();
  const started = useSignal<{ question: string; cost?: Cost } | undefined>(undefined);
  const latest = useSignal<{ question: string; answer: T; isFinal: boolean } | undefined>(undefined);
  const isStarted = started.value?.question === question;
  const isCurrent = latest.value?.question === question;
  const isAnswered = isCurrent && latest.value?.isFinal === true;

  const start = (isConfirmed: boolean): void => {
    // A known cost stays, so that Cancel shows even while other jobs hold the worker.
    if (!isStarted) started.value = { question };
    const mayStart = (cost: Cost, mostSeconds = PATIENCE_SECONDS): boolean => {
      started.value = { question, cost };
      return isConfirmed || cost.seconds <= mostSeconds;
    };
    const show = (answer: T): void => {
      latest.value = { question, answer, isFinal: false };
    };
    const patience = isConfirmed ? LONG_PATIENCE_SECONDS : PATIENCE_SECONDS;
    task.start(async (run) => {
      const answer = await find({ run, patience, mayStart, show });
      if (answer !== undefined) latest.value = { question, answer, isFinal: true };
    });
  };
  useLayoutEffect(() => {
    if (isAnswered || isHeld.value) {
      task.cancel();
      started.value = undefined;
    } else {
      start(false);
    }
  }, [question, isHeld.value]);

  const problem = isStarted ? task.problem.value : undefined;
  let state: Answering<T>["state"] = isStarted ? "waiting" : "running";
  if (problem) state = "error";
  else if (isStarted && task.state.value === "running") state = "running";
  else if (isAnswered) state = "done";
  const cost = isStarted ? started.value?.cost : undefined;
  return { state, answer: latest.value?.answer, isCurrent, problem, cost, task, goOn: () => start(true) };
}
