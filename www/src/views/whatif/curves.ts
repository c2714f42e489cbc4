// Which of a sweep's figures are plotted, and how.

import { type Choices, MOST_CURVES, withErrorBar } from "../../components";
import type {
  ChartSeries,
  ChartSpec,
  Model,
  Parameter,
  Quantity,
  SweepAxis,
  SweepPlan,
  SweepPoint,
} from "../../engine/types";
import { figure, plainFigure, toDigits } from "../../format";
import { measuredSeries } from "../fit/Check";
import { stationColors } from "../network/colors";
import { isClosed, totalLoad } from "../network/load";
import { axisLabel } from "./parts";
import {
  ALL,
  type Choice,
  EACH,
  QUANTITIES,
  choose,
  named,
  quantities,
  settings,
  simulatedQuantities,
} from "./settings";

const OF_ANY_MODEL: Quantity[] = [
  "throughput",
  "response_time",
  "wait",
  "utilization",
  "queue_length",
  "queue_variance",
];

/** A sweep as far as it has got, with the model that it belongs to. */
export interface Run {
  model: Model;
  parameter: Parameter;
  axis: SweepAxis;
  /** The second parameter. */
  by?: SweepAxis;
  plan: SweepPlan;
  points: SweepPoint[];
}

export interface Plotted {
  quantity: Choice<Quantity>;
  class?: Choice<number>;
  station?: Choice<number>;
}

/**
 * What the link asks to plot, as far as `model` has it. `sweptClass` is the one with bounds, if any. In a
 * family, the curves stand for a parameter's values, and not for classes or stations.
 */
export function plotted(model: Model, sweptClass: number | null, isFamily: boolean): Plotted {
  const { plot, plotClass, plotStation } = settings.value;
  const power: Quantity[] = model.stations.some((station) => station.power) ? ["power"] : [];
  // The throughput of arrivals is just their rate.
  const first = model.classes.some(isClosed) ? "throughput" : "response_time";
  const options = quantities([...OF_ANY_MODEL, ...power, ...simulatedQuantities(model)]);
  const quantity = choose(options, plot, first) ?? { options, value: first };
  const is = (...some: Quantity[]): boolean => some.includes(quantity.value);

  const isSimulated = is(...simulatedQuantities(model));

  const together: Choices<number> = is("queue_variance")
    ? []
    : [[ALL, is("utilization") ? "The busiest" : "All together"]];
  const each: Choices<number> = isFamily ? [] : [[EACH, "Each station"]];
  const stations: Choices<number> = [...each, ...together, ...named(model.stations)];
  const station =
    is("throughput", "wait") || isSimulated
      ? undefined
      : choose(stations, plotStation, is("response_time", "power") ? ALL : EACH);

  const apart: Choices<number> = isFamily || station?.value === EACH ? [] : [[EACH, "Each class"]];
  const classes: Choices<number> = [
    ...apart,
    [ALL, isSimulated ? "The worst" : "All together"],
    ...named(model.classes),
  ];
  const usual = is("throughput", "response_time", "wait") || isSimulated ? (sweptClass ?? EACH) : ALL;
  const byClass = model.classes.length > 1 && !is("queue_variance", "power");
  return { quantity, station, class: byClass ? choose(classes, plotClass, usual) : undefined };
}

/** The chart's curves. Of too many, those that reach highest are kept. */
function curves({ model, points, plan, by }: Run, what: Plotted): { series: ChartSeries[]; omitted: number } {
  const r = what.class?.value ?? ALL;
  const k = what.station?.value ?? ALL;
  const entry = (tables: SweepPoint["tables"], r: number, k: number): number | null => {
    const [, table] = tables.find(([quantity]) => quantity === what.quantity.value) ?? [];
    return table?.[k + 1]?.[r + 1] ?? null;
  };
  const curve = (name: string, r: number, k: number, index = 0): ChartSeries => ({
    name,
    mark: plan.values.length > (by ? 20 : 45) ? "line" : "line-points",
    points: points
      .filter((point) => point.curve === index)
      .map(({ value, tables, margins, digits }) => {
        const point = { x: value, y: toDigits(entry(tables, r, k), digits) };
        return withErrorBar(point, entry(margins, r, k));
      })
      .sort((a, b) => a.x - b.x),
  });
  if (by) {
    const all = plan.curves.map((value, index) =>
      curve(plainFigure(value), Math.max(r, ALL), Math.max(k, ALL), index),
    );
    return { series: all.slice(0, MOST_CURVES), omitted: Math.max(all.length - MOST_CURVES, 0) };
  }
  const all =
    k === EACH
      ? model.stations.map(({ name }, k) => curve(name, r, k))
      : r === EACH
        ? model.classes.map(({ name }, r) => curve(name, r, k))
        : [curve(model.classes[r]?.name ?? QUANTITIES[what.quantity.value], r, k)];
  const peak = ({ points }: ChartSeries): number => Math.max(0, ...points.map(({ y }) => y ?? 0));
  const kept = all
    .map((series) => ({ series, peak: peak(series) }))
    .sort((a, b) => b.peak - a.peak)
    .slice(0, MOST_CURVES);
  const drawn = [...all.entries()].filter(([, series]) => kept.some((own) => own.series === series));
  const colors =
    k === ALL || r === EACH ? [] : stationColors(drawn.map(([index]) => (k === EACH ? index : k)));
  return {
    series: drawn.map(([, series], place) => ({ ...series, color: colors[place] })),
    omitted: all.length - kept.length,
  };
}

/** The bounds on what is plotted, if it has any. */
export function bounds({ model, plan, by }: Run, what: Plotted): ChartSeries[] {
  if (by) return [];
  const quantity = what.quantity.value;
  if ((quantity !== "throughput" && quantity !== "response_time") || (what.station?.value ?? ALL) !== ALL)
    return [];
  const r = model.classes.length === 1 ? 0 : what.class?.value;
  const own = plan.guides.bounds.filter((bounds) => bounds.class === r);
  const kinds = [
    ["upper", "Upper bound", undefined],
    ["lower", "Lower bound", undefined],
    ["balanced_upper", "Balanced upper", 1],
    ["balanced_lower", "Balanced lower", 1],
  ] as const;
  const best = quantity === "throughput" ? "upper" : "lower";
  return kinds
    .filter(([key]) => key === best || !settings.value.simpleBounds)
    .map(([key, name, color]): ChartSeries => {
      const points = own.map((bounds) => ({ x: bounds.at, y: bounds[quantity][key] }));
      return { name, color, mark: key.endsWith("upper") ? "dashed" : "dotted", points };
    })
    .filter(({ points }) => points.some(({ y }) => y !== null));
}

/** What a load test saw, if the chart is of the whole load and of all requests together. */
function measured({ model, parameter }: Run, what: Plotted): ChartSeries[] {
  const quantity = what.quantity.value;
  const isSingle = model.classes.length === 1;
  const isWhole = (what.station?.value ?? ALL) === ALL && (isSingle || what.class?.value === ALL);
  if (!isWhole || (quantity !== "throughput" && quantity !== "response_time")) return [];
  const byUsers = parameter === "total_population" || (parameter === "population" && isSingle);
  if (byUsers || (parameter === "arrival_rate" && isSingle)) {
    return [measuredSeries(model, byUsers ? "users" : "throughput", quantity) ?? []].flat();
  }
  if (parameter !== "load") return [];
  // The axis is a factor on today's load.
  const { users, rate } = totalLoad(model);
  const series = measuredSeries(model, users > 0 ? "users" : "throughput", quantity);
  return series
    ? [{ ...series, points: series.points.map(({ x, y }) => ({ x: x / (users || rate), y })) }]
    : [];
}

export function chart(run: Run, what: Plotted, withBounds: boolean): { spec: ChartSpec; omitted: number } {
  const { model, axis, plan, points } = run;
  const { series, omitted } = curves(run, what);
  const min = Math.min(...plan.values);
  const max = Math.max(...plan.values);
  const rule = (label: string, x: number | null | undefined): { label: string; x: number }[] =>
    typeof x === "number" && x >= min && x <= max ? [{ label, x }] : [];
  const ofClass = model.classes[what.class?.value ?? ALL];
  const atStation = model.stations[what.station?.value ?? ALL];
  const quantity = what.quantity.value;
  const unbounded = points.filter(({ digits }) => typeof digits !== "number").map(({ accuracy }) => accuracy);
  const spec: ChartSpec = {
    title:
      QUANTITIES[quantity] +
      (ofClass ? ` of ${ofClass.name}` : "") +
      (atStation ? ` at ${atStation.name}` : "") +
      (run.by ? `, by ${run.by.label.charAt(0).toLowerCase()}${run.by.label.slice(1)}` : ""),
    // A fixed axis keeps the chart still while its points arrive.
    x: { label: axis.label, integer: axis.counts, ...(min < max && { min, max }) },
    y: { label: axisLabel(model, quantity, unbounded), min: 0 },
    series: [...series, ...measured(run, what), ...(withBounds ? bounds(run, what) : [])],
    markers: [
      ...rule("now", axis.present),
      ...(withBounds && !run.by ? rule(`knee, ${figure(plan.guides.knee, 3)}`, plan.guides.knee) : []),
    ],
  };
  return { spec, omitted };
}
