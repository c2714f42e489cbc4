import { wasm } from "#wasm";
import init, * as engine from "./engine/exaq.js";

export class ExaqError extends Error {
  constructor({ message, kind = "internal", place = {}, saturation = null }) {
    super(message);
    Object.assign(this, { name: "ExaqError", kind, place, saturation });
  }
}

let started;

/** Calls `action` with the model as JSON text, in which its numbers are still exact. */
async function withModel(source, action) {
  await (started ??= init({ module_or_path: wasm() }));
  const text = () => (typeof source === "string" ? source : JSON.stringify(source));
  const bytes = source instanceof Uint8Array ? source : new TextEncoder().encode(text());
  try {
    engine.begin_job();
    return action(JSON.stringify(engine.read_model(bytes).model));
  } catch (thrown) {
    throw new ExaqError(thrown);
  }
}

export const solve = (source, options = {}) => withModel(source, (model) => engine.solve_gradually(model, options, () => {}).solution);
export const estimate = (source, options = {}) => withModel(source, (model) => engine.estimate(model, options));
export const convert = (source, format) => withModel(source, (model) => engine.write_model(model, format));
