// Speedup and efficiency, by the size of the model and by the number of workers.

import type { ChartPoint, ChartSeries, ChartSpec } from "../../engine/types";
import { count, counted } from "../../format";
import { ownName } from "./fields";
import { CHOICES, settings, workerCounts } from "./settings";
import type { Spread } from "./spread";

export interface Ratio extends Spread {
  /** Of the model's system in MoM. The user's own model has no place on that axis. */
  order: number | undefined;
  workers: number;
  isImproved: boolean;
}

type Quantity = "speedup" | "efficiency";

export const BASES = { paper: "the paper’s serial solver", "one-worker": "one worker", mom: "serial mom" };

/** One shape of the grid for each order, about evenly spaced on a logarithmic axis. */
export const SERIES = CHOICES.grid.filter(
  ({ classes, queues }) => classes === queues || classes === queues + 1,
);

/** Those that were measured, which in a link may be another computer's. */
function workerCountsIn(found: Ratio[]): number[] {
  return found.length > 0 ? [...new Set(found.map(({ workers }) => workers))] : workerCounts.value;
}

function point(x: number, { workers, middle, low, high }: Ratio, quantity: Quantity): ChartPoint {
  const scale = quantity === "efficiency" ? 100 / workers : 1;
  return low < high
    ? { x, y: middle * scale, low: low * scale, high: high * scale }
    : { x, y: middle * scale };
}

/** Against a serial solver the speedups lie decades apart, so the axis is logarithmic. */
function spec(against: string, quantity: Quantity, series: ChartSeries[]): Omit<ChartSpec, "x"> {
  const { base } = settings.value;
  // A dashed series would be clipped to the others' range, so the axis is made to reach the ideal.
  const top = Math.max(...series.flatMap(({ points }) => points.map(({ y, high }) => high ?? y ?? 0)));
  return {
    title: `${quantity === "efficiency" ? "Efficiency" : "Speedup"} by ${against}`,
    y: {
      label:
        quantity === "efficiency" ? `Efficiency against ${BASES[base]} (%)` : `Speedup over ${BASES[base]}`,
      ...(base === "one-worker" ? { min: 0, max: 1.1 * top } : { log: true, max: 1.6 * top }),
    },
    series,
  };
}

export function byOrder(found: Ratio[], quantity: Quantity): ChartSpec {
  const { base, largestOrder } = settings.value;
  const sizes = workerCountsIn(found);
  const most = Math.max(...sizes);
  const curve = (name: string, ratios: Ratio[]): ChartSeries => ({
    name,
    mark: "line-points",
    points: ratios.map((ratio) => point(ratio.order ?? 0, ratio, quantity)),
  });
  const own = found.filter(({ isImproved }) => !isImproved);
  const series = sizes.map((size) =>
    curve(
      counted(size, "worker"),
      own.filter(({ workers }) => workers === size),
    ),
  );
  const improved = found.filter(({ isImproved }) => isImproved);
  if (improved.length > 0 && quantity === "speedup")
    series.push(curve(`${counted(most, "worker")}, all four improvements`, improved));
  const level = (name: string, y: number): ChartSeries => ({
    name,
    mark: "dashed",
    points: [SERIES[0]?.order ?? 1, largestOrder].map((x) => ({ x, y })),
  });
  if (quantity === "efficiency") series.push(level("ideal", 100));
  else series.push(base === "one-worker" ? level(`ideal for ${most}`, most) : level("as fast as serial", 1));
  return {
    ...spec("order", quantity, series),
    x: { label: "Order of the MoM system", log: true },
  };
}

export function byWorkers(found: Ratio[], quantity: Quantity): ChartSpec {
  const own = found.filter(({ isImproved }) => !isImproved);
  const measured = [...new Set(own.map(({ order }) => order))].slice(-4).map((size, index): ChartSeries => ({
    name: size ? `order ${count(size)}` : ownName(),
    mark: "line-points",
    color: 2 + index,
    points: own.filter(({ order }) => order === size).map((ratio) => point(ratio.workers, ratio, quantity)),
  }));
  const ideal: ChartSeries = {
    name: "ideal",
    mark: "dashed",
    points: workerCountsIn(found).map((x) => ({ x, y: quantity === "efficiency" ? 100 : x })),
  };
  return { ...spec("workers", quantity, [...measured, ideal]), x: { label: "Workers", integer: true } };
}
