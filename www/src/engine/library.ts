// The library on the main thread, for quick calls: validation, links, files and charts.

import { instantiate } from "./instantiate";
import { type Engine, type Library, fetchEngine } from "./source";

/** Ready before any view is shown. Work that can take long belongs in a job. */
export let library: Library;
/** The engine that the page started with. */
export let engine: Engine;

export async function startLibrary(): Promise<void> {
  const start = async (kind: Engine["kind"]): Promise<void> => {
    engine = await fetchEngine(kind);
    ({ library } = await instantiate(engine));
  };
  // Shared memory is reserved in full at once, which a phone may refuse.
  await (crossOriginIsolated ? start("threads").catch(() => start("plain")) : start("plain"));
}
