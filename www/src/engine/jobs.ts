// Runs the library's functions off the main thread, one at a time, and replaces the worker when needed.

import { computed, signal } from "@preact/signals";
import { obstacle } from "./isolation";
import { engine, isLoaded, wasMemoryRefused } from "./library";
import { type Call, Pool, type Progress, cancelled } from "./pool";
import { Failure } from "./failure";
import { type Engine, type Library, fetchEngine } from "./source";

export type { Progress };

/** As many as src/wasm/job.rs has room for. */
const MOST_WORKERS = 64;

/** The processors that the browser admits to. */
export const cores = Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS);

const asked = Math.floor(Number(new URLSearchParams(location.search).get("threads")));
/** The number of workers that the user wants. */
export const wantedWorkers = signal(asked >= 1 ? Math.min(asked, MOST_WORKERS) : cores);

const NO_MEMORY = "the browser could not reserve shared memory";

/** The plain engine, once the threaded one has failed, and why it did. */
const fallback = signal<{ plain: Engine; why: string } | undefined>(undefined);

/** Why there is only one thread, or `undefined` if threads work. */
export const whyNoThreads = computed((): string | undefined => {
  if (fallback.value) return fallback.value.why;
  if (!isLoaded.value || engine.kind === "threads") return undefined;
  if (SINGLE_FILE) return "this is the single-file edition";
  if (crossOriginIsolated) return wasMemoryRefused ? NO_MEMORY : "the engine with threads did not load";
  if (window.top !== window) return "browsers allow no threads inside another page's frame";
  if (!isSecureContext) return "browsers allow threads only over https";
  return obstacle;
});

/** The number of workers that a job gets. */
export const workers = computed((): number => (whyNoThreads.value ? 1 : wantedWorkers.value));

type JobName = {
  [Name in keyof Library]: Library[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Library];

interface JobOptions {
  signal?: AbortSignal;
  /** Called four times a second. */
  onProgress?: (progress: Progress) => void;
  /** The size of the pool, if not the user's choice. A change of size restarts the worker. */
  workers?: number;
  /** Goes before the jobs that are waiting. */
  urgent?: boolean;
  /** Gives way to any other job, and starts afresh once those are done. */
  background?: boolean;
}

type Job = Call & JobOptions;

const queue: (() => Promise<void>)[] = [];
let draining = false;
let pool: Pool | undefined;
/** Stops the background job that is running or waiting. */
let giveWay: AbortController | undefined;

/**
 * Calls a function of the library in the worker, and rejects with a `Failure`. An argument that is a
 * function stays in the page, and the job's calls of it arrive as they are made.
 */
export function runJob<Name extends JobName>(
  name: Name,
  args: Parameters<Library[Name]>,
  options: JobOptions = {},
): Promise<ReturnType<Library[Name]>> {
  const job = { ...options, name, args };
  if (!job.background) giveWay?.abort();
  return (job.background ? runInBackground(job) : enqueue(job)) as Promise<ReturnType<Library[Name]>>;
}

async function runInBackground(job: Job): Promise<unknown> {
  // The first pause lets the page draw, and ask what follows from the figures that it has just got.
  for (let pause = 30; ; pause = 300) {
    do await new Promise((resolve) => setTimeout(resolve, pause));
    while (draining && !job.signal?.aborted);
    if (job.signal?.aborted) throw cancelled();
    const own = (giveWay = new AbortController());
    job.signal?.addEventListener("abort", () => own.abort());
    try {
      return await enqueue({ ...job, signal: own.signal });
    } catch (problem) {
      if (!own.signal.aborted) throw problem;
    }
  }
}

function enqueue(job: Job): Promise<unknown> {
  const { signal } = job;
  // A cancelled job may run on for a moment, and must not call back.
  const args = job.args.map((arg) =>
    typeof arg === "function"
      ? (...values: unknown[]): unknown => signal?.aborted || Reflect.apply(arg, undefined, values)
      : arg,
  );
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled());
    signal?.addEventListener("abort", abort);
    const turn = (): Promise<void> =>
      execute({ ...job, args })
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener("abort", abort));
    if (job.urgent) queue.unshift(turn);
    else queue.push(turn);
    void drain();
  });
}

async function drain(): Promise<void> {
  if (draining) return;
  draining = true;
  for (let turn = queue.shift(); turn; turn = queue.shift()) await turn();
  draining = false;
}

async function execute(job: Job): Promise<unknown> {
  const size = whyNoThreads.peek() ? 1 : Math.min(job.workers ?? wantedWorkers.peek(), MOST_WORKERS);
  if (!job.signal?.aborted && !(pool?.alive && pool.size === size)) {
    pool?.stop();
    pool = await startPool(size);
  }
  if (job.signal?.aborted) throw cancelled();
  return pool?.run(job);
}

async function startPool(size: number): Promise<Pool> {
  const current = engine.kind === "plain" ? engine : (fallback.peek()?.plain ?? engine);
  try {
    return await Pool.start(current, size);
  } catch (problem) {
    if (current.kind === "plain") throw problem;
    const plain = await fetchEngine("plain").catch(() => {
      throw problem;
    });
    const started = await Pool.start(plain, 1);
    const wasRefused = Failure.from(problem).kind === "refused";
    fallback.value = {
      plain,
      why: wasRefused ? NO_MEMORY : "the browser could not start its worker threads",
    };
    return started;
  }
}
