// The model as the editor holds it: a model file's JSON, in which any cell may be wrong.

import type { Class, Fork, Model, Pool, Station, Sweep } from "../engine/types";
import { isRecord } from "./json";

/** What was typed for a number. Only the library reads it. */
export type Cell = string | number;

/** One of the library's types, with anything typed in place of each number. */
type Typed<T> = T extends number
  ? Cell
  : T extends string
    ? string
    : T extends object
      ? { [Key in keyof T]: Typed<T[Key]> }
      : Exclude<T, null>;

export type DraftClass = Typed<Class>;
export type DraftStation = Typed<Station>;
export type Draft = Typed<Model> & { version?: Cell };

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const cell: Check = (value) => text(value) || typeof value === "number";

function list(item: Check, length?: number): Check {
  return (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(item);
}

/** It takes a check for every key of `T`, so a key that the library gains cannot be forgotten here. */
function record<T>(checks: Record<keyof T, Check>, ...required: (keyof T)[]): Check {
  const isKnown = (key: PropertyKey): key is keyof T => Object.hasOwn(checks, key);
  return (value) =>
    isRecord(value) &&
    required.every((key) => key in value) &&
    Object.entries(value).every(([key, member]) => isKnown(key) && checks[key](member));
}

/** Whether the editor has a field for everything in `value`. Whether it is valid is the library's matter. */
export function isDraft(value: unknown): value is Draft {
  if (!isRecord(value) || !Array.isArray(value.classes) || !Array.isArray(value.stations)) return false;
  const byClass = list(cell, value.classes.length);
  const places = value.stations.length + 1;
  const jobClass = record<Class>(
    {
      name: text,
      population: cell,
      think_time: cell,
      arrival_rate: cell,
      routing: list(list(cell, places), places),
      priority: cell,
      variability: cell,
      distribution: text,
    },
    "name",
  );
  const station = record<Station>(
    {
      name: text,
      demands: byClass,
      service_times: byClass,
      visits: byClass,
      servers: cell,
      speeds: list(cell),
      copies: cell,
      replicas: cell,
      power: list(cell),
      cost: cell,
      scheduling: text,
      variability: (value) => cell(value) || byClass(value),
      distribution: text,
      capacity: cell,
      timeout: cell,
      timeout_variability: cell,
    },
    "name",
  );
  return record<Draft>({
    version: (version) => version === 1,
    name: text,
    description: text,
    question: text,
    answer: text,
    time_unit: text,
    classes: list(jobClass),
    stations: list(station),
    pools: list(record<Pool>({ name: text, size: cell, stations: list(text), cost: cell }, "stations")),
    forks: list(record<Fork>({ name: text, branches: list(list(text)) }, "branches")),
    what_if: list(
      record<Sweep>(
        { parameter: text, class: cell, station: cell, pool: cell, values: list(cell) },
        "values",
      ),
    ),
    measured: isRecord,
  })(value);
}
