// Changes to the model's shape, which keep its lists and matrices in step. Each edits its argument.

import type { Cell, Draft, DraftClass, DraftStation } from "../../../state/draft";
import { editModel } from "../../../state/model";
import { freshName, removeMember, renameMember } from "./groups";

/** The lists of a station that have one entry for each class. */
const WORK_KEYS = ["demands", "service_times", "visits"] as const;
export type WorkKey = (typeof WORK_KEYS)[number];

export function entryOf(model: Draft): "demands" | "visits" | "routing" {
  if (model.classes.some((jobClass) => jobClass.routing)) return "routing";
  return model.stations.some((station) => station.service_times ?? station.visits) ? "visits" : "demands";
}

/** Follows an insertion (+1) or removal (−1) at `index` in the saved what-ifs. */
function renumber(model: Draft, key: "class" | "station" | "pool", index: number, change: 1 | -1): void {
  model.what_if &&= model.what_if
    .filter((sweep) => change > 0 || sweep[key] !== index)
    .map((sweep) => {
      const own = sweep[key];
      return typeof own === "number" && own >= index ? { ...sweep, [key]: own + change } : sweep;
    });
}

function listsByClass(station: DraftStation): Cell[][] {
  return [...WORK_KEYS.map((key) => station[key]), station.variability].filter((list) => Array.isArray(list));
}

function insertClass(model: Draft, index: number, jobClass: DraftClass, cell: (list: Cell[]) => Cell): void {
  model.classes.splice(index, 0, jobClass);
  for (const station of model.stations) {
    for (const list of listsByClass(station)) list.splice(index, 0, cell(list));
  }
  renumber(model, "class", index, 1);
}

/** The new class has no jobs and goes where the last one does, so the model stays valid and its result the same. */
export function addClass(model: Draft): void {
  const name = freshName("class", model.classes, model.classes.length + 1);
  const routing = structuredClone(model.classes.at(-1)?.routing);
  const jobClass = { name, population: 0, think_time: 0, routing };
  insertClass(model, model.classes.length, jobClass, (list) => list.at(-1) ?? 0);
}

/** Name the `field` to make one undo step of its keystrokes. */
export function editClass(index: number, change: (jobClass: DraftClass) => void, field?: string): void {
  editModel(({ classes }) => classes[index] && change(classes[index]), field && `class ${index} ${field}`);
}

export function duplicateClass(model: Draft, index: number): void {
  const original = model.classes[index];
  if (!original) return;
  const copy = { ...structuredClone(original), name: freshName(original.name, model.classes, 2) };
  insertClass(model, index + 1, copy, (list) => list[index] ?? 0);
}

export function removeClass(model: Draft, index: number): void {
  model.classes.splice(index, 1);
  for (const list of model.stations.flatMap(listsByClass)) list.splice(index, 1);
  renumber(model, "class", index, -1);
}

export function setOpen(jobClass: DraftClass, open: boolean, rate: Cell = 1): void {
  jobClass.population = open ? undefined : 1;
  jobClass.think_time = open ? undefined : 0;
  jobClass.arrival_rate = open ? rate : undefined;
}

function insertStation(model: Draft, index: number, station: DraftStation): void {
  model.stations.splice(index, 0, station);
  for (const { routing } of model.classes) {
    for (const row of routing ?? []) row.splice(index + 1, 0, 0);
    routing?.splice(index + 1, 0, Array<Cell>(model.stations.length + 1).fill(0));
  }
  renumber(model, "station", index, 1);
}

/** A station of a `kind` starts with the work of the last one, which has the model's scale. Any other has none. */
export function addStation(model: Draft, kind?: DraftStation): void {
  const entry = entryOf(model);
  const key = entry === "demands" ? "demands" : "service_times";
  const last = kind && model.stations.at(-1);
  const times = model.classes.map((_, r) => (last && workCell(last, key, r)) ?? 0);
  const visits = entry === "visits" ? { visits: model.classes.map(() => 1) } : {};
  const stem = kind?.name ?? "station";
  const name = freshName(stem, model.stations, stem === "station" ? model.stations.length + 1 : undefined);
  insertStation(model, model.stations.length, { ...kind, name, [key]: times, ...visits });
}

/** One step to undo for the keystrokes of each field. */
export function editStation(index: number, change: Partial<DraftStation>): void {
  editModel(
    (model) => {
      const station = model.stations[index];
      if (!station) return;
      if (change.name !== undefined) renameMember(model, station.name, change.name);
      Object.assign(station, change);
    },
    `station ${index} ${Object.keys(change).join()}`,
  );
}

export function duplicateStation(model: Draft, index: number): void {
  const original = model.stations[index];
  if (!original) return;
  insertStation(model, index + 1, {
    ...structuredClone(original),
    name: freshName(original.name, model.stations, 2),
  });
}

export function removeStation(model: Draft, index: number): void {
  const [removed] = model.stations.splice(index, 1);
  if (removed) removeMember(model, removed.name);
  for (const { routing } of model.classes) {
    routing?.splice(index + 1, 1);
    for (const row of routing ?? []) row.splice(index + 1, 1);
  }
  renumber(model, "station", index, -1);
}

export function removePool(model: Draft, index: number): void {
  model.pools?.splice(index, 1);
  renumber(model, "pool", index, -1);
}

/** What a station's table shows under `key`. Among stations with visits, a demand is one visit's time. */
export function workCell(station: DraftStation, key: WorkKey, jobClass: number): Cell | undefined {
  if (station[key] || !station.demands) return station[key]?.[jobClass];
  return key === "visits" ? 1 : station.demands[jobClass];
}

export function setWork(model: Draft, index: number, key: WorkKey, jobClass: number, cell: Cell): void {
  const station = model.stations[index];
  if (!station) return;
  if (key !== "demands" && station.demands) {
    station.service_times ??= station.demands;
    if (entryOf(model) === "visits") station.visits ??= model.classes.map(() => 1);
    station.demands = undefined;
  }
  (station[key] ??= model.classes.map(() => 0))[jobClass] = cell;
}

export function setRoute(model: Draft, r: number, from: number, to: number, cell: Cell): void {
  const jobClass = model.classes[r];
  const zeros = (): Cell[] => Array<Cell>(model.stations.length + 1).fill(0);
  if (jobClass) (jobClass.routing ??= zeros().map(zeros))[from]?.splice(to, 1, cell);
}

/** An empty field stands for its default. */
export function optional(text: string): string | undefined {
  return text === "" ? undefined : text;
}
