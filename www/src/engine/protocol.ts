// What the page and its worker say to each other.

import type { Engine } from "./source";
import type { BoardLayout, ExaqError } from "./types";

export type ToWorker =
  | { type: "start"; engine: Engine; workers: number }
  /** `callbacks` are the positions of the arguments that stand for functions of the page. */
  | { type: "run"; name: string; args: unknown[]; callbacks: number[] };

export type FromWorker =
  /** With threads, `board` is the very memory in which the job keeps its progress. */
  | { type: "ready"; layout: BoardLayout; board: Uint32Array }
  /** Without threads, the page gets copies. */
  | { type: "board"; board: Uint32Array }
  | { type: "callback"; position: number; args: unknown[] }
  | { type: "done"; value: unknown }
  /** The library refused, and is fit for the next job. */
  | { type: "refused"; error: ExaqError }
  | { type: "crashed"; cause: string; board?: Uint32Array };
