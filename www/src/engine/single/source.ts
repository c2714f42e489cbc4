// Stands in for ../source.ts in exaq.html, which holds the plain engine and its worker within itself.

import type { Engine } from "../source";
import InlineWorker from "../worker?worker&inline";

/** Gzipped, in base64. */
declare const PACKED_ENGINE: string;

export async function fetchEngine(kind: Engine["kind"]): Promise<Engine> {
  if (kind !== "plain") throw new Error("this file has no threads");
  const packed = new Blob([Uint8Array.from(atob(PACKED_ENGINE), (byte) => byte.charCodeAt(0))]);
  const bytes = await new Response(
    packed.stream().pipeThrough(new DecompressionStream("gzip")),
  ).arrayBuffer();
  return { kind, module: await WebAssembly.compile(bytes), glue: "" };
}

export function spawnWorker(): Worker {
  return new InlineWorker();
}
