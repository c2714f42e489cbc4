// The library on the main thread, for quick calls: validation, links, files and charts.

import { signal } from "@preact/signals";
import { instantiate } from "./instantiate";
import { type Engine, type Library, fetchEngine } from "./source";

/** Only the editor is shown before it has arrived. Work that can take long belongs in a job. */
export let library: Library;
/** The engine behind `library`. */
export let engine: Engine;
export const isLoaded = signal(false);
/** Whether a refused memory has left the page with the plain engine. */
export let wasMemoryRefused = false;

async function load(kind: Engine["kind"]): Promise<void> {
  engine = await fetchEngine(kind);
  ({ library } = await instantiate(engine, "page"));
  isLoaded.value = true;
}

function loadPlainAfter(failure: unknown): Promise<void> {
  wasMemoryRefused = failure instanceof RangeError;
  return load("plain");
}

let loading: Promise<void> | undefined;

/** Resolves once `library` can be called. The first call starts the download. */
export function libraryLoaded(): Promise<void> {
  return (loading ??= crossOriginIsolated ? load("threads").catch(loadPlainAfter) : load("plain"));
}
