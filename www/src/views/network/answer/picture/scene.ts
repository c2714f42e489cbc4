// What the diagram shows: an answer, or an overload, of which only the place is known.

import type { Model } from "../../../../engine/types";
import { count, percent } from "../../../../format";
import type { Overload } from "../../overload";
import type { Answer } from "../../solver";

export interface Scene {
  model: Model;
  /** By station, as far as known. */
  utilization: (number | undefined)[];
  queue_length: (number | undefined)[];
  bottlenecks: number[];
  poolUtilization: (number | undefined)[];
  fullPools: number[];
}

export function sceneOf({ model, solution, utilization, queue_length, bottlenecks }: Answer): Scene {
  const poolUtilization = solution.pools?.map((pool) => pool.utilization) ?? [];
  return {
    model,
    utilization,
    queue_length,
    bottlenecks,
    poolUtilization,
    fullPools: solution.pool_bottlenecks ?? [],
  };
}

export function overloadScene({ model, station, pool, utilization }: Overload): Scene {
  const only = (list: unknown[], full: number | undefined, value: number): (number | undefined)[] =>
    list.map((_, index) => (index === full ? value : undefined));
  return {
    model,
    utilization: only(model.stations, station, utilization ?? 1),
    queue_length: only(model.stations, station, Infinity),
    bottlenecks: station === undefined ? [] : [station],
    poolUtilization: only(model.pools ?? [], pool, utilization ?? 1),
    fullPools: pool === undefined ? [] : [pool],
  };
}

/** "20 connections, 45% in use" */
export function poolCaption({ model, poolUtilization }: Scene, index: number): string {
  const { name = "", size = 0 } = model.pools?.[index] ?? {};
  const used = poolUtilization[index];
  return `${name}: ${count(size)}${used === undefined ? "" : `, ${percent(used, 0)} in use`}`;
}
