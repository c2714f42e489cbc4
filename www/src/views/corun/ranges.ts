// A prediction with bursts is a range. Without them its ends are equal, and it reads as one figure.

import type { ChartPoint, CorunRun, CorunSpan } from "../../engine/types";
import { figure } from "../../format";

export const SLOWDOWN = "Predicted slowdown (%)";

export function spanOf({ slowdown_percent: middle, slowdown_range_percent: range }: CorunRun): CorunSpan {
  const [low, high] = range ?? [middle, middle];
  return { low, middle, high };
}

export const isRange = ({ low, high }: CorunSpan): boolean => low < high;

export function point(x: number, span: CorunSpan): ChartPoint {
  return isRange(span) ? { x, y: span.middle, low: span.low, high: span.high } : { x, y: span.middle };
}

/** Two digits are more than a range can claim. */
function rough(percent: number): string {
  return percent > 0 && percent < 0.01 ? "<0.01" : percent < 1 ? percent.toFixed(2) : figure(percent, 2);
}

/** For a cell: "0.81–2.6". */
export function briefly(span: CorunSpan): string {
  return isRange(span) ? `${rough(span.low)}–${rough(span.high)}` : rough(span.middle);
}

/** For a sentence: "0.81% to 2.6%". */
export function inWords(span: CorunSpan): string {
  return isRange(span) ? `${rough(span.low)}% to ${rough(span.high)}%` : `${figure(span.middle, 3)}%`;
}
