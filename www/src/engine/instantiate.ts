import type { Engine, Library } from "./source";

const PAGES_PER_MIB = 16;
/** Room for the engine's data and first stack. */
const INITIAL_MIB = 8;

/**
 * A shared memory is reserved in full at once, which a browser may refuse. So each thread tries these
 * limits in turn, in MiB. `undefined` is the engine's own, which has room for the largest solve.
 */
const LIMITS = { page: [512, 128], solver: [undefined, 1024, 256] };

function sharedMemory(limit: number): WebAssembly.Memory {
  return new WebAssembly.Memory({
    initial: INITIAL_MIB * PAGES_PER_MIB,
    maximum: limit * PAGES_PER_MIB,
    shared: true,
  });
}

/** Gives this thread an instance of the engine, with a memory of its own. Without one, throws a `RangeError`. */
export async function instantiate(
  engine: Engine,
  thread: keyof typeof LIMITS,
): Promise<{ library: Library; memory: WebAssembly.Memory }> {
  const library = (await import(/* @vite-ignore */ engine.glue)) as Library;
  let refusal: unknown;
  for (const limit of engine.kind === "threads" ? LIMITS[thread] : [undefined]) {
    try {
      const smaller = limit === undefined ? undefined : sharedMemory(limit);
      const { memory } = await library.default({ module_or_path: engine.module, memory: smaller });
      return { library, memory };
    } catch (thrown) {
      // The first tells the most: a later limit may simply not suit this engine.
      refusal ??= thrown;
    }
  }
  throw refusal;
}
