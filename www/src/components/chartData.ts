// A chart's values in words and in rows.

import type { ChartAxis, ChartPoint, ChartSpec, ChartSpot } from "../engine/types";
import { plainFigure } from "../format";

/** A chart has at most as many curves as the palette has colours. */
export const MOST_CURVES = 8;

/** With an error bar, if it has a margin. */
export function withErrorBar(point: ChartPoint, margin: number | null | undefined): ChartPoint {
  if (typeof point.y !== "number" || !margin) return point;
  return { ...point, low: Math.max(point.y - margin, 0), high: point.y + margin };
}

type Value = string | number | null | undefined;

function named(axis: ChartAxis, value: number): string | number {
  return axis.categories?.[value] ?? value;
}

function text(value: Value): string {
  return typeof value === "number" ? plainFigure(value) : (value ?? "–");
}

/** The header, then one row for each x or for each cell. */
export function chartRows({ x, y, series = [], heat }: ChartSpec): Value[][] {
  if (heat) {
    const cells = heat.cells.map((cell) => [named(x, cell.x), named(y, cell.y), cell.value]);
    return [[x.label, y.label, heat.label], ...cells];
  }
  const header: Value[] = [x.label];
  const rows = new Map<string, { at: number; cells: Value[] }>();
  for (const { name, points } of series) {
    const column = header.length;
    const ranged = points.some((point) => typeof point.low === "number");
    header.push(series.length > 1 ? name : y.label, ...(ranged ? [`${name}, low`, `${name}, high`] : []));
    // Points of one series that share an x each get a row.
    const seen = new Map<number, number>();
    for (const point of points) {
      seen.set(point.x, (seen.get(point.x) ?? 0) + 1);
      const key = [point.x, seen.get(point.x)].join();
      const row = rows.get(key) ?? { at: point.x, cells: [named(x, point.x)] };
      [point.y, ...(ranged ? [point.low, point.high] : [])].forEach(
        (value, i) => (row.cells[column + i] = value),
      );
      rows.set(key, row);
    }
  }
  const sorted = [...rows.values()].sort((a, b) => a.at - b.at);
  return [header, ...sorted.map((row) => header.map((_, column) => row.cells[column]))];
}

/** What to say of one drawn value: pairs of a label and its value. */
export function describeSpot({ x, y, series = [], heat }: ChartSpec, spot: ChartSpot): [string, string][] {
  const cell = spot.series === null ? heat?.cells[spot.index] : undefined;
  if (heat && cell) {
    return [
      [x.label, text(named(x, cell.x))],
      [y.label, text(named(y, cell.y))],
      [heat.label, text(cell.value)],
    ];
  }
  const own = series[spot.series ?? 0];
  const point = own?.points[spot.index];
  if (!own || !point) return [];
  const range = typeof point.low === "number" ? ` (${text(point.low)} to ${text(point.high)})` : "";
  return [
    [x.label, text(named(x, point.x))],
    [series.length > 1 ? own.name : y.label, text(point.y) + range],
  ];
}
