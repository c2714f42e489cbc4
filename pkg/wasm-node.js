import { readFile } from "node:fs/promises";

// Node's fetch cannot read files.
export const wasm = () => readFile(new URL("./engine/exaq_bg.wasm", import.meta.url));
