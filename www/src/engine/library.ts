// The library on the main thread, for quick calls: validation, links, files and charts.

import { instantiate } from "./instantiate";
import { type Engine, type Library, fetchEngine } from "./source";

/** Ready before any view is shown. Work that can take long belongs in a job. */
export let library: Library;
/** The engine behind `library`. */
export let engine: Engine;

/** Whether a refused memory has left the page with the plain engine. */
export let wasMemoryRefused = false;
/** Called when that happens. */
export const onMemoryRefused = new Set<() => void>();

async function load(kind: Engine["kind"], part: Engine["part"]): Promise<void> {
  const fetched = await fetchEngine(kind, part);
  try {
    ({ library } = await instantiate(fetched, "page"));
    engine = fetched;
  } catch (thrown) {
    if (kind === "plain" || !(thrown instanceof RangeError)) throw thrown;
    await load("plain", part);
    wasMemoryRefused = true;
    for (const listener of onMemoryRefused) listener();
  }
}

/** Loads what the first result needs. */
export function startLibrary(): Promise<void> {
  return crossOriginIsolated
    ? load("threads", "first").catch(() => load("plain", "first"))
    : load("plain", "first");
}

let completing: Promise<void> | undefined;

/** Loads the rest: files, and the functions of the other views and panels. */
export async function completeLibrary(): Promise<void> {
  if (engine.part === "whole") return;
  await (completing ??= load(engine.kind, "whole").finally(() => (completing = undefined)));
}

/** A module whose code may call any function of the library, even as it loads. */
export async function withWholeLibrary<T>(fetchModule: () => Promise<T>): Promise<T> {
  await completeLibrary();
  return fetchModule();
}
