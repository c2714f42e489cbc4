// A pinned result, to compare later ones with. Its figures travel in the link.

import { computed } from "@preact/signals";
import type { Accuracy } from "../../engine/types";
import { isRecord } from "../../state/json";
import { linkState } from "../../state/store";
import type { Answer } from "./solver";

export type PinnedMeasure = "throughput" | "response_time" | "utilization" | "queue_length" | "mean_power";

interface Pin {
  accuracy: Accuracy | null;
  /** To which the figures are good, if that is known. */
  digits: number | null;
  /** By measure, then by the name of the class or station. */
  figures: Record<string, unknown>;
}

const pin = linkState<Pin>("pin", { accuracy: null, digits: null, figures: {} });

/** How far the pinned result can be trusted, or `undefined` if there is none. */
export const pinnedAccuracy = computed(() =>
  (["exact", "floating", "approximate"] as const).find((accuracy) => accuracy === pin.value.accuracy),
);

export const pinnedDigits = computed(() =>
  typeof pin.value.digits === "number" ? pin.value.digits : undefined,
);

/** Rows are matched by name, so that they survive additions and removals; equal names, in order. */
function keys(rows: { name: string }[]): string[] {
  const seen = new Map<string, number>();
  return rows.map(({ name }) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return `${seen.get(name) ?? 1}:${name}`;
  });
}

export function pinAnswer({ model, solution, utilization, queue_length, digits }: Answer): void {
  const byName = (rows: { name: string }[], values: (number | null)[] | null = []): Record<string, unknown> =>
    Object.fromEntries(keys(rows).map((key, index) => [key, values?.[index]]));
  const figures: Record<PinnedMeasure, unknown> = {
    throughput: byName(model.classes, solution.throughput),
    response_time: byName(model.classes, solution.response_time),
    utilization: byName(model.stations, utilization),
    queue_length: byName(model.stations, queue_length),
    mean_power: byName(model.stations, solution.mean_power),
  };
  pin.show({ accuracy: solution.accuracy, digits: digits ?? null, figures });
}

export function unpin(): void {
  pin.show({ accuracy: null, digits: null, figures: {} });
}

/** The pinned value of `measure` for each of `rows`, where there is one. */
export function pinned(measure: PinnedMeasure, rows: { name: string }[]): (number | undefined)[] {
  const values = pin.value.figures[measure];
  if (!isRecord(values)) return [];
  return keys(rows).map((key) => (typeof values[key] === "number" ? values[key] : undefined));
}
