import { MOST_CURVES } from "../../components";
import type { ChartPoint, ChartSeries, ChartSpec, Model, Solution } from "../../engine/types";
import { withUnit } from "../network/units";
import type { Time } from "./timesSettings";

/** The smallest share that the tail's logarithmic scale shows. */
const RAREST = 1e-4;
/** The plain scale ends where every curve has reached this share. */
const NEARLY_ALL = 0.995;
/** A margin is drawn at about this many points of a curve. */
const MARGINS = 8;

/** Of the plain scale, and of the tail. */
const TITLES = {
  response: ["Requests that are done in time", "Requests that take longer"],
  wait: ["Requests that are served in time", "Requests that wait longer"],
};

/** Each class's share of requests that are done within a time; or, for the `tail`, that are not. */
export function chart(
  model: Model,
  solution: Solution,
  time: Time,
  limit: number | undefined,
  tail: boolean,
): ChartSpec {
  const curves = solution[`${time}_distribution`]?.slice(0, MOST_CURVES) ?? [];
  const lastShare = tail ? 1 - RAREST : NEARLY_ALL;
  const ends = curves.map(({ times, shares }) => times[shares.findIndex((share) => share >= lastShare)] ?? 0);
  const end = Math.max(...ends, 1.05 * (limit ?? 0));
  const series = curves.map(({ times, shares, margins }, r): ChartSeries => {
    const points: ChartPoint[] = [];
    let marked = 0;
    for (const [index, x] of times.entries()) {
      const share = shares[index] ?? 0;
      const y = 100 * (tail ? 1 - share : share);
      const margin = 100 * (margins[index] ?? 0);
      const isMarked = x - marked >= (ends[r] ?? 0) / MARGINS;
      if (isMarked) marked = x;
      const low = Math.max(y - margin, tail ? 100 * RAREST : 0);
      points.push(isMarked && low < y ? { x, y, low, high: Math.min(y + margin, 100) } : { x, y });
      if (x > end || (tail && share >= lastShare)) break;
    }
    return { name: model.classes[r]?.name ?? "", mark: "line", points };
  });
  return {
    title: TITLES[time][Number(tail)] ?? "",
    x: {
      label: withUnit(time === "wait" ? "Wait" : "Response time", model),
      min: 0,
      ...(end > 0 && { max: end }),
    },
    y: { label: "Share of requests (%)", log: tail, min: tail ? 100 * RAREST : 0, max: 100 },
    series,
    markers: limit === undefined ? [] : [{ label: "limit", x: limit }],
  };
}
