// Runs jobs, one at a time. It blocks while the pool works, which the main thread may not.

import { instantiate } from "./instantiate";
import type { FromWorker, ToWorker } from "./protocol";
import type { Engine, Library } from "./source";
import type { ExaqError } from "./types";

const NO_MEMORY = { kind: "refused", message: "the browser has no memory for the solver" } as ExaqError;

let library: Library;
let board: (() => Uint32Array) | undefined;

function send(message: FromWorker): void {
  self.postMessage(message);
}

async function start(engine: Engine, workers: number): Promise<void> {
  const instance = await instantiate(engine, "solver");
  library = instance.library;
  const layout = library.board_layout();
  // A view made anew each time, since growing a plain memory detaches the old one.
  const view = (): Uint32Array => new Uint32Array(instance.memory.buffer, layout.address, layout.length);
  if (engine.kind === "threads") {
    await library.initThreadPool(workers);
    board = view;
  } else {
    board = () => view().slice();
    library.on_progress(() => send({ type: "board", board: view().slice() }));
  }
  send({ type: "ready", layout, board: board() });
}

function run(name: string, args: unknown[], callbacks: number[]): void {
  for (const position of callbacks) {
    args[position] = (...values: unknown[]) => send({ type: "callback", position, args: values });
  }
  library.begin_job();
  send({ type: "done", value: Reflect.apply(library[name as keyof Library], undefined, args) });
}

async function handle(message: ToWorker): Promise<void> {
  try {
    if (message.type === "start") await start(message.engine, message.workers);
    else run(message.name, message.args, message.callbacks);
  } catch (thrown) {
    if (thrown instanceof Object && "kind" in thrown) send({ type: "refused", error: thrown as ExaqError });
    else if (message.type === "start" && thrown instanceof RangeError)
      send({ type: "refused", error: NO_MEMORY });
    else send({ type: "crashed", cause: String(thrown), board: board?.() });
  }
}

self.addEventListener("message", (event: MessageEvent<ToWorker>) => void handle(event.data));
self.addEventListener("unhandledrejection", (event) => {
  // The library's own listener would take this for a trap in the pool.
  event.stopImmediatePropagation();
  send({ type: "crashed", cause: String(event.reason) });
});
