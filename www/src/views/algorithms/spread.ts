import type { Timing } from "../../engine/types";
import { median } from "./experiment";

/** A ratio by the median run, and by the slowest and the quickest. */
export interface Spread {
  middle: number;
  low: number;
  high: number;
}

/** How many times as fast `runs` are as the median of the `base`; nothing while either lacks a time. */
export function speedup(
  base: Timing[],
  runs: Timing[],
  seconds: (run: Timing) => number,
): Spread | undefined {
  const [typicalBase, typical] = [median(base, seconds), median(runs, seconds)];
  if (!typicalBase || !typical || runs.some((run) => seconds(run) <= 0)) return undefined;
  const ratios = runs.map((run) => seconds(typicalBase) / seconds(run));
  return {
    middle: seconds(typicalBase) / seconds(typical),
    low: Math.min(...ratios),
    high: Math.max(...ratios),
  };
}
