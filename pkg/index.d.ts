import type { ErrorKind, Estimate, Finding, Fit, FitSettings, Format, Guides, Headroom, Model, Options, Parameter, Place } from "./engine/exaq.js";
import type { Quantity, ResponseDistribution, Sampled, Saturation, SizeOutcome, Solution, Upgrades, Written } from "./engine/exaq.js";

export type { Accuracy, Class, Fork, Margins, Method, Percentiles, Pool, Scheduling, Station, Stats } from "./engine/exaq.js";
export type { Change, Measure, Outcome, Resource, Shortfall, Sizing, Upgrade } from "./engine/exaq.js";
export type { ErrorKind, Estimate, Finding, Fit, FitSettings, Format, Guides, Headroom, Model, Options, Parameter, Place };
export type { Quantity, ResponseDistribution, Sampled, Saturation, SizeOutcome, Solution, Upgrades, Written };

/** A model, a shared link, or the text or bytes of a model file in any format. */
export type Source = (Model & { version?: 1 }) | string | Uint8Array;

/** What every function rejects with. Its message names the place and the cause. */
export class ExaqError extends Error {
  private constructor();
  kind: ErrorKind;
  place: Partial<Place>;
  /** What is full, if the model is sound and only its load is too much. */
  saturation: Saturation | null;
  /** The other stations and pools that are full. */
  also_saturated: Saturation[];
}

/** Solves a model, or simulates one without product form, on the calling thread. */
export function solve(source: Source, options?: Options): Promise<Solution>;

/** What `solve` would do and take, found quickly. */
export function estimate(source: Source, options?: Options): Promise<Estimate>;

/** Writes a model in another format, and says what that cannot hold. */
export function convert(source: Source, format: Format): Promise<Written>;

/** The share of requests within a time in the model's unit, from a result's `response_distribution` or `wait_distribution`. */
export function shareWithin(distribution: ResponseDistribution, limit: number): Promise<Sampled | undefined>;

/** A number in the model's units, or text that may have a unit: `"200 ms"`, `"70%"`, `"90/min"`, `"1/3"`. */
export type Amount = number | string;

/** A class, station or pool: its name, or its index from 0. */
export type Named = string | number;

/** A parameter, and what it belongs to. A model's only class or pool need not be named. */
export interface Varied {
  vary: Parameter;
  class?: Named;
  station?: Named;
  pool?: Named;
}

/** Evenly spaced values, or the `values` themselves. What is left out suits the model. */
export interface SweepQuestion extends Varied {
  from?: Amount;
  to?: Amount;
  points?: number;
  values?: Amount[];
  /** A second parameter. The sweep is repeated at each of its values. */
  by?: Varied & { values?: Amount[] };
}

/** The result at one `value`, and at the value `by` of the second parameter; or why there is none. */
export type SweepPoint = { value: number; by?: number } & ({ result: Solution; error?: undefined } | { result?: undefined; error: ExaqError });

/** Solves a model at each value of a parameter. A number names one of the model's own `what_if`, by default the first. */
export function sweep(source: Source, question?: SweepQuestion | number, options?: Options): Promise<{ points: SweepPoint[]; guides: Guides }>;

export interface Goal extends Varied {
  keep: Quantity;
  /** The measure's class. By default all together; for a percentile or the loss, the worst. */
  of?: Named;
  /** The measure's station. By default all together, or the busiest. */
  at?: Named;
  /** Of a response time or a wait, a percentile such as 99.9 in place of the mean. */
  percentile?: number;
  under: Amount;
  /** The seconds after which the search settles for what it has. By default 60. */
  patience?: number;
}

/** Finds the most load, or the fewest servers, that keep one measure at or under a target. */
export function seek(source: Source, goal: Goal, options?: Options): Promise<Finding>;

export interface Ranking {
  /** By default the response time. */
  rank_by?: "response_time" | "wait" | "loss";
  of?: Named;
  /** Such as 95, in place of the mean. */
  percentile?: number;
  /** Upgrades that are not solved after this many seconds are left out. By default all are solved. */
  patience?: number;
}

/** Ranks what one more server or replica, a larger pool, or 10% less demand does. */
export function upgrades(source: Source, ranking?: Ranking, options?: Options): Promise<Upgrades>;

/** At least one limit is needed. */
export interface Limits {
  /** For every class that has none of its own. */
  response_time?: Amount;
  /** By the name of a class. */
  response_time_by_class?: Record<string, Amount>;
  wait?: Amount;
  wait_by_class?: Record<string, Amount>;
  /** Such as 95. The limits on times then hold for it, and not for the mean. */
  percentile?: number;
  /** The share of any class's requests that is lost. */
  loss?: Amount;
  /** Of every station that can queue. */
  utilization?: Amount;
  /** The seconds after which the search settles for what it has. By default 20. */
  patience?: number;
}

/**
 * Finds the cheapest servers, replicas and pool sizes for `load` times all users and arrivals. If none meet the
 * limits, the outcome has `shortfalls` in place of `servers`.
 */
export function size(source: Source, question: Limits & { load?: Amount }, options?: Options): Promise<SizeOutcome>;

export interface Growth {
  /** By default the `class`; without one, all users, or else all arrivals. */
  vary?: "load" | "population" | "total_population" | "arrival_rate";
  class?: Named;
}

/** Finds how far the load can grow within the limits. */
export function headroom(source: Source, question: Limits & Growth, options?: Options): Promise<Headroom>;

/**
 * Fits a model to the files of load tools and monitors: the text or bytes of each, gzipped or not, by its name.
 * The other functions take the fit's `model`.
 */
export function fit(files: Record<string, string | Uint8Array>, settings?: FitSettings): Promise<Fit>;
