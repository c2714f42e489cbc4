// What classes and stations are called, also while their names are blank.

import type { Model } from "../../engine/types";

function nameOr(item: { name: string } | undefined, fallback: string): string {
  const name = item?.name.trim() ?? "";
  return name === "" ? fallback : name;
}

export const stationName = (model: Model, k: number): string => nameOr(model.stations[k], `station ${k + 1}`);
export const className = (model: Model, r: number): string => nameOr(model.classes[r], `class ${r + 1}`);

/** The number of replicas or copies that station `k` stands for. */
export function instances(model: Model, k: number): number {
  return model.stations[k]?.replicas ?? model.stations[k]?.copies ?? 1;
}
