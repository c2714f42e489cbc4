import type { ChartSpec, Model, Targets } from "../../engine/types";
import { GREY } from "../network/colors";

/** As many as a screen has room for. */
const MOST_BARS = 20;

/** The utilization of some `stations` as bars, under the limit if there is one. */
export function utilizationChart(
  title: string,
  model: Model,
  stations: number[],
  utilization: number[],
  targets: Targets | undefined,
): { spec: ChartSpec; height: number } {
  const shown = stations.slice(0, MOST_BARS);
  const points = shown.map((k, place) => ({ x: place, y: Number((100 * (utilization[k] ?? 0)).toFixed(1)) }));
  const spec: ChartSpec = {
    title: shown.length < stations.length ? `${title}, first ${MOST_BARS} stations` : title,
    horizontal: true,
    x: { label: "Station", categories: shown.map((k) => model.stations[k]?.name ?? "") },
    y: { label: "Busy (%)", min: 0, max: 100 },
    series: [{ name: "utilization", mark: "bars", color: GREY, points }],
    markers:
      typeof targets?.utilization === "number" ? [{ label: "limit", y: 100 * targets.utilization }] : [],
  };
  return { spec, height: 72 + 24 * shown.length };
}
