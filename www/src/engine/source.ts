// Where the engines and their worker come from. Nothing else in the page knows their addresses.

import type * as Generated from "./generated/threads/exaq";

/** Everything that src/wasm exports. */
export type Library = typeof Generated;

/** A compiled build of the library, which any thread can instantiate. */
export interface Engine {
  kind: "threads" | "plain";
  /** The first part has only the functions that the first result needs (xtask/src/first_part.rs). */
  part: "first" | "whole";
  module: WebAssembly.Module;
  /** The address of its JavaScript glue. */
  glue: string;
}

declare const ENGINE_FOLDER: string;
/** A quick build is not cut. */
declare const HAS_FIRST_PART: boolean;

export async function fetchEngine(kind: Engine["kind"], wanted: Engine["part"]): Promise<Engine> {
  const part = HAS_FIRST_PART ? wanted : "whole";
  const folder = new URL(`${ENGINE_FOLDER}/${kind}/`, document.baseURI).href;
  const response = await fetch(`${folder}${part === "first" ? "exaq_first" : "exaq_bg"}.wasm`);
  if (!response.ok) throw new Error(`the solver's download failed with status ${response.status}`);
  // The glue holds one instance, so each part imports it under an address of its own.
  const glue = `${folder}exaq.js?${part}`;
  // Not compileStreaming, which fails on hosts that do not know the type of .wasm files.
  return { kind, part, module: await WebAssembly.compile(await response.arrayBuffer()), glue };
}

export function spawnWorker(): Worker {
  return new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
}
