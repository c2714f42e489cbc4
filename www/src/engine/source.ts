// Where the engines and their worker come from. Nothing else in the page knows their addresses.

import type * as Generated from "./generated/threads/exaq";

/** Everything that src/wasm exports. */
export type Library = typeof Generated;

/** A compiled build of the library, which any thread can instantiate. */
export interface Engine {
  kind: "threads" | "plain";
  module: WebAssembly.Module;
  /** The address of its JavaScript glue. */
  glue: string;
}

declare const ENGINE_FOLDER: string;

export async function fetchEngine(kind: Engine["kind"]): Promise<Engine> {
  const folder = new URL(`${ENGINE_FOLDER}/${kind}/`, document.baseURI).href;
  const response = await fetch(`${folder}exaq_bg.wasm`);
  if (!response.ok) throw new Error(`the solver's download failed with status ${response.status}`);
  // Not compileStreaming, which fails on hosts that do not know the type of .wasm files.
  return { kind, module: await WebAssembly.compile(await response.arrayBuffer()), glue: `${folder}exaq.js` };
}

export function spawnWorker(): Worker {
  return new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
}
