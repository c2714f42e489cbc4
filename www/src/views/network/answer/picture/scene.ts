// What the diagram shows: an answer, or an overload, of which only the full places are known.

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

export function overloadScene({ model, full }: Overload): Scene {
  const loads = (list: unknown[], kind: "station" | "pool"): (number | undefined)[] =>
    list.map((_, index) => {
      const own = full.find((one) => one[kind] === index);
      return own && (own.utilization ?? 1);
    });
  const utilization = loads(model.stations, "station");
  return {
    model,
    utilization,
    queue_length: utilization.map((share) => share && Infinity),
    bottlenecks: full.flatMap(({ station }) => station ?? []),
    poolUtilization: loads(model.pools ?? [], "pool"),
    fullPools: full.flatMap(({ pool }) => pool ?? []),
  };
}

/** "connections: 20, 45% in use" */
export function poolCaption({ model, poolUtilization }: Scene, index: number): string {
  const { name = "", size = 0 } = model.pools?.[index] ?? {};
  const used = poolUtilization[index];
  return `${name}: ${count(size)}${used === undefined ? "" : `, ${percent(used, 0)} in use`}`;
}
