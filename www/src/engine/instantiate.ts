import type { Engine, Library } from "./source";

/** Gives this thread an instance of the engine, with a memory of its own. */
export async function instantiate(engine: Engine): Promise<{ library: Library; memory: WebAssembly.Memory }> {
  const library = (await import(/* @vite-ignore */ engine.glue)) as Library;
  const { memory } = await library.default({ module_or_path: engine.module });
  return { library, memory };
}
