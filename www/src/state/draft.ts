// The model as the editor holds it: a model file's JSON, in which any cell may be wrong.

import type { Sweep } from "../engine/types";
import { isRecord } from "./json";

/** What was typed for a number. Only the library reads it. */
export type Cell = string | number;

export interface DraftClass {
  name: string;
  population?: Cell;
  think_time?: Cell;
  arrival_rate?: Cell;
  routing?: Cell[][];
  priority?: Cell;
  variability?: Cell;
}

export interface DraftStation {
  name: string;
  demands?: Cell[];
  service_times?: Cell[];
  visits?: Cell[];
  servers?: Cell;
  speeds?: Cell[];
  copies?: Cell;
  power?: Cell[];
  scheduling?: string;
  /** One for all classes, or one for each. */
  variability?: Cell | Cell[];
  capacity?: Cell;
  cost?: Cell;
}

export interface Draft {
  version?: Cell;
  name?: string;
  description?: string;
  question?: string;
  answer?: string;
  time_unit?: string;
  classes: DraftClass[];
  stations: DraftStation[];
  what_if?: Sweep[];
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const cell: Check = (value) => text(value) || typeof value === "number";

function list(item: Check, length?: number): Check {
  return (value) => Array.isArray(value) && value.length === (length ?? value.length) && value.every(item);
}

function record(checks: Record<string, Check>, ...required: string[]): Check {
  return (value) =>
    isRecord(value) &&
    required.every((key) => key in value) &&
    Object.entries(value).every(([key, member]) => Object.hasOwn(checks, key) && checks[key]?.(member));
}

/** Whether the editor has a field for everything in `value`. Whether it is valid is the library's matter. */
export function isDraft(value: unknown): value is Draft {
  if (!isRecord(value) || !Array.isArray(value.classes) || !Array.isArray(value.stations)) return false;
  const byClass = list(cell, value.classes.length);
  const places = value.stations.length + 1;
  const routing = list(list(cell, places), places);
  const work = { demands: byClass, service_times: byClass, visits: byClass };
  const service = { servers: cell, speeds: list(cell), copies: cell, power: list(cell), cost: cell };
  const variability: Check = (value) => cell(value) || byClass(value);
  const queueing = { scheduling: text, variability, capacity: cell };
  const load = { population: cell, think_time: cell, arrival_rate: cell };
  return record({
    version: (version) => version === 1,
    name: text,
    description: text,
    question: text,
    answer: text,
    time_unit: text,
    classes: list(record({ name: text, ...load, routing, priority: cell, variability: cell }, "name")),
    stations: list(record({ name: text, ...work, ...service, ...queueing }, "name")),
    what_if: list(record({ parameter: text, class: cell, station: cell, values: list(cell) }, "values")),
  })(value);
}
