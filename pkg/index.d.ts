import type { ErrorKind, Estimate, Format, Model, Options, Place, Saturation, Solution, Written } from "./engine/exaq.js";

export type { Accuracy, Class, Margins, Method, Percentiles, ResponseDistribution, Scheduling, Station, Stats } from "./engine/exaq.js";
export type { ErrorKind, Estimate, Format, Model, Options, Place, Saturation, Solution, Written };

/** A model, a shared link, or the text or bytes of a model file in any format. */
export type Source = (Model & { version?: 1 }) | string | Uint8Array;

/** What every function rejects with. Its message names the place and the cause. */
export class ExaqError extends Error {
  private constructor();
  kind: ErrorKind;
  place: Partial<Place>;
  /** What is full, if the model is sound and only its load is too much. */
  saturation: Saturation | null;
}

/** Solves a model, or simulates one without product form, on the calling thread. */
export function solve(source: Source, options?: Options): Promise<Solution>;

/** What `solve` would do and take, found quickly. */
export function estimate(source: Source, options?: Options): Promise<Estimate>;

/** Writes a model in another format, and says what that cannot hold. */
export function convert(source: Source, format: Format): Promise<Written>;
