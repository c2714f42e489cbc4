// The state of a view's long work, as signals.

import { batch, signal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { type Progress, runJob } from "./jobs";
import { Failure } from "./failure";

/** Work estimated at more than this waits for a click. */
export const PATIENCE_SECONDS = 10;
/** What a search may take after that click. */
export const LONG_PATIENCE_SECONDS = 3600;

/** Work that may take several jobs. Starting it again cancels the earlier run. */
export class Task<T> {
  readonly state = signal<"idle" | "running" | "done" | "cancelled" | "error">("idle");
  /** The last result. It outlives the next start, so that it can be shown dimmed. */
  readonly result = signal<T | undefined>(undefined);
  readonly problem = signal<Failure | undefined>(undefined);
  readonly progress = signal<Progress | undefined>(undefined);
  private controller?: AbortController;

  /** `work` gets a `runJob` that reports to this task and is cancelled with it. */
  start(work: (run: typeof runJob) => Promise<T>): void {
    this.controller?.abort();
    const { signal } = (this.controller = new AbortController());
    const onProgress = (progress: Progress): void => void (this.progress.value = progress);
    const run: typeof runJob = (name, args, options) =>
      runJob(name, args, { onProgress, ...options, signal });
    this.enter("running");
    new Promise<T>((resolve) => resolve(work(run))).then(
      (result) => {
        if (signal.aborted) return;
        batch(() => {
          this.result.value = result;
          this.enter("done");
        });
      },
      (thrown: unknown) => {
        if (!signal.aborted) this.enter("error", Failure.from(thrown));
      },
    );
  }

  cancel(): void {
    this.controller?.abort();
    if (this.state.peek() === "running") this.enter("cancelled");
  }

  private enter(state: Task<T>["state"]["value"], problem?: Failure): void {
    batch(() => {
      this.state.value = state;
      this.problem.value = problem;
      this.progress.value = undefined;
    });
  }
}

/** Calls `show` at most once in so many ms, and not at first, for results that come faster than they can be drawn. */
export function throttled<Args extends unknown[]>(
  ms: number,
  show: (...args: Args) => void,
): (...args: Args) => void {
  let shown = performance.now();
  return (...args) => {
    if (performance.now() - shown < ms) return;
    show(...args);
    shown = performance.now();
  };
}

/** A task that is cancelled when its component leaves the page. */
export function useTask<T>(): Task<T> {
  const task = useMemo(() => new Task<T>(), []);
  useEffect(() => () => task.cancel(), [task]);
  return task;
}
