// One worker and its pool of threads, as the main thread sees them.

import { Failure } from "./failure";
import type { FromWorker, ToWorker } from "./protocol";
import { type Engine, spawnWorker } from "./source";
import type { BoardLayout } from "./types";

export interface Progress {
  /** The share of the work that is done, from 0 to 1. */
  done: number;
  /** The share that each worker has added. */
  workers: number[];
  seconds: number;
}

export interface Call {
  name: string;
  args: unknown[];
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const START_PATIENCE_MS = 15_000;
/** How long a job may take to notice that it is cancelled, before its worker is replaced. */
const CANCEL_PATIENCE_MS = 500;
/** Each report of progress is drawn, which takes a core from the workers. */
const POLL_MS = 250;

export const cancelled = (): Failure => new Failure("Cancelled.", "cancelled");

export class Pool {
  /** False once the worker is stopped or has failed. */
  alive = true;
  private readonly worker = spawnWorker();
  private board: Uint32Array = new Uint32Array();
  private layout?: BoardLayout;
  private pending?: { args: unknown[]; resolve: (value: unknown) => void; reject: (why: Failure) => void };

  private constructor(
    private readonly engine: Engine,
    readonly size: number,
  ) {
    this.worker.onmessage = (event: MessageEvent<FromWorker>) => this.receive(event.data);
    this.worker.onerror = (event) => this.crash(event.message || "its script did not load");
    this.worker.onmessageerror = () => this.crash("its answer could not be read");
  }

  static async start(engine: Engine, size: number): Promise<Pool> {
    const pool = new Pool(engine, size);
    const timer = setTimeout(() => pool.crash("it did not start in time"), START_PATIENCE_MS);
    await pool
      .ask({ type: "start", engine, workers: size }, [])
      .catch((problem: unknown) => {
        pool.stop();
        throw problem;
      })
      .finally(() => clearTimeout(timer));
    return pool;
  }

  /** Runs one job. The previous one must have settled. */
  async run({ name, args, signal, onProgress }: Call): Promise<unknown> {
    const started = performance.now();
    let abortedAt: number | undefined;
    const poll = (): void => {
      if (this.read("fault")) this.crash("a thread failed");
      else if (!signal?.aborted) onProgress?.(this.progress((performance.now() - started) / 1000));
      else if (performance.now() - (abortedAt ?? 0) > CANCEL_PATIENCE_MS) this.stop();
    };
    const abort = (): void => {
      abortedAt = performance.now();
      this.flagCancel(1);
    };
    const timer = setInterval(poll, POLL_MS);
    signal?.addEventListener("abort", abort);
    this.flagCancel(0);

    const callbacks = args.flatMap((arg, position) => (typeof arg === "function" ? [position] : []));
    const plain = args.map((arg) => (typeof arg === "function" ? null : arg));
    try {
      return await this.ask({ type: "run", name, args: plain, callbacks }, args);
    } finally {
      clearInterval(timer);
      signal?.removeEventListener("abort", abort);
      if (this.engine.kind === "plain") this.board.fill(0);
    }
  }

  stop(why: Failure = cancelled()): void {
    this.alive = false;
    this.worker.terminate();
    this.pending?.reject(why);
  }

  private ask(message: ToWorker, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.pending = { args, resolve, reject };
      this.worker.postMessage(message);
    });
  }

  private receive(message: FromWorker): void {
    if ("board" in message && message.board) this.board = message.board;
    switch (message.type) {
      case "ready":
        this.layout = message.layout;
        this.pending?.resolve(undefined);
        break;
      case "callback":
        (this.pending?.args[message.position] as (...args: unknown[]) => void)(...message.args);
        break;
      case "done":
        this.pending?.resolve(message.value);
        break;
      case "refused":
        this.pending?.reject(Failure.from(message.error));
        break;
      case "crashed":
        this.crash(message.cause);
    }
  }

  private crash(cause: string): void {
    // Running out of memory is a bare trap, which no panic announces.
    const hasTrapped = this.read("fault") !== 0 || /unreachable|memory/i.test(cause);
    const message = this.read("panicked")
      ? "The solver hit an internal error; please report it with the model's link."
      : hasTrapped
        ? "The solver ran out of memory. Try a smaller model, fewer workers or an approximate method."
        : `The solver's worker stopped: ${cause}.`;
    this.stop(new Failure(`${message} Your model is intact.`, "internal"));
  }

  /** Without shared memory the job never sees this, and runs out the patience. */
  private flagCancel(value: 0 | 1): void {
    if (this.layout) Atomics.store(this.board, this.layout.cancel, value);
  }

  private read(slot: "fault" | "panicked" | "done" | "workers", offset = 0): number {
    return this.layout ? Atomics.load(this.board, this.layout[slot] + offset) : 0;
  }

  private progress(seconds: number): Progress {
    const whole = this.layout?.whole ?? 1;
    const workers = Array.from({ length: this.size }, (_, worker) => this.read("workers", worker) / whole);
    return { done: this.read("done") / whole, workers, seconds };
  }
}
