// The panel's slices of the link, and what they mean for the model at hand.

import { type Choices, choices } from "../../components";
import type { Model, Parameter, Quantity, SweepForm } from "../../engine/types";
import { linkState } from "../../state/store";
import { isClosed } from "../network/load";

/** In place of the index of a class or station. */
export const ALL = -1;
export const EACH = -2;
export const UNSET = -3;

export const settings = linkState("whatif", {
  mode: "sweep",
  /** The index of one of the model's own what-ifs. Any other number means the fields below. */
  saved: 0,
  parameter: "",
  class: UNSET,
  station: UNSET,
  from: "",
  to: "",
  points: "",
  /** The second parameter, with a curve for each of its values: a name, or the index of a saved what-if. */
  by: "",
  byClass: UNSET,
  byStation: UNSET,
  byValues: "",
  /** Empty until the user chooses. */
  plot: "",
  plotClass: UNSET,
  plotStation: UNSET,
  bounds: true,
  /** Only the bound that the bottleneck and the work alone set, which a lesson can explain. */
  simpleBounds: false,
  find: "",
  findClass: UNSET,
  findStation: UNSET,
  keep: "response_time",
  keepClass: UNSET,
  keepStation: UNSET,
  target: "",
});

export const PARAMETERS: Choices<Parameter> = [
  ["population", "Users"],
  ["total_population", "All users"],
  ["class_mix", "Mix of users"],
  ["think_time", "Think time"],
  ["arrival_rate", "Arrivals"],
  ["demand", "Work"],
  ["servers", "Servers"],
  ["load", "The whole load"],
  ["replicas", "Replicas"],
  ["pool_size", "Size of a pool"],
  ["timeout", "Timeout"],
  ["capacity", "Capacity"],
];

/** A select's options, and the one in force. */
export interface Choice<T> {
  options: Choices<T>;
  value: T;
}

/** A link or an edit of the model can leave `wanted` without a meaning; then `usual` holds, or the first. */
export function choose<T>(options: Choices<T>, wanted: unknown, usual?: T): Choice<T> | undefined {
  const find = (value: unknown): readonly [T, string] | undefined => options.find(([own]) => own === value);
  const chosen = find(wanted) ?? find(usual) ?? options[0];
  return chosen && { options, value: chosen[0] };
}

export function named<T extends { name: string }>(items: T[], fits?: (item: T) => boolean): Choices<number> {
  return items.flatMap((item, index) => (fits?.(item) === false ? [] : [[index, item.name] as const]));
}

/** The classes and the stations that a parameter can belong to. It applies only if neither list is empty. */
function owners({ classes, stations, pools = [] }: Model, parameter: Parameter): Owners | undefined {
  const closed = named(classes, isClosed);
  const open = named(classes, (own) => !isClosed(own));
  const orAll = (list: Choices<number>): Choices<number> =>
    list.length > 1 ? [...list, [ALL, "All, by a factor"]] : list;
  return {
    population: { classes: closed },
    total_population: closed.length > 1 ? {} : undefined,
    class_mix: closed.length > 1 ? { classes: closed } : undefined,
    think_time: { classes: closed },
    arrival_rate: { classes: orAll(open) },
    demand: { classes: orAll(named(classes)), stations: named(stations) },
    servers: { stations: named(stations, ({ speeds, servers }) => !speeds && servers !== "infinite") },
    load: {},
    replicas: { stations: named(stations, ({ replicas }) => typeof replicas === "number") },
    timeout: { stations: named(stations, ({ timeout }) => timeout !== undefined) },
    capacity: { stations: named(stations, ({ capacity }) => typeof capacity === "number") },
    pool_size: { stations: named(pools) },
  }[parameter];
}

interface Owners {
  classes?: Choices<number>;
  /** Or the pools, for a pool's size. */
  stations?: Choices<number>;
}

export interface Varied {
  parameter: Choice<Parameter>;
  class?: Choice<number>;
  station?: Choice<number>;
  form: SweepForm;
}

/** What to vary, out of `parameters`; or `undefined` if the model has none of them. */
export function varied(
  model: Model,
  parameters: Choices<Parameter>,
  wanted: { parameter: string; class: number; station: number },
): Varied | undefined {
  const applies = ([parameter]: readonly [Parameter, string]): boolean => {
    const lists = owners(model, parameter);
    return lists !== undefined && lists.classes?.length !== 0 && lists.stations?.length !== 0;
  };
  const parameter = choose(parameters.filter(applies), wanted.parameter);
  if (!parameter) return undefined;
  const { classes = [], stations = [] } = owners(model, parameter.value) ?? {};
  const places = { class: choose(classes, wanted.class), station: choose(stations, wanted.station) };
  const place = index(places.station);
  const indices = {
    class: index(places.class),
    ...(parameter.value === "pool_size" ? { station: null, pool: place } : { station: place }),
  };
  const form = { parameter: parameter.value, ...indices, from: "", to: "", points: "", values: [] };
  return { parameter, ...places, form };
}

/** For the library, to which no index means all. */
export function index(choice: Choice<number> | undefined): number | null {
  return choice && choice.value >= 0 ? choice.value : null;
}

export const QUANTITIES: Record<Quantity, string> = {
  throughput: "Throughput",
  response_time: "Response time",
  utilization: "Share busy",
  queue_length: "Requests there",
  queue_variance: "Variance of the requests there",
  power: "Power",
  loss: "Share lost",
  p50: "Median response time",
  p90: "90th percentile",
  p95: "95th percentile",
  p99: "99th percentile",
  wait: "Wait",
};

export const PERCENTILES: Quantity[] = ["p50", "p90", "p95", "p99"];

/** What only a simulation gives, as far as `model` has it. Each is of one class or the worst, and of no station. */
export function simulatedQuantities(model: Model): Quantity[] {
  const canLose = model.stations.some(
    ({ capacity, timeout }) => timeout ?? (capacity && !model.classes.every(isClosed)),
  );
  return canLose ? [...PERCENTILES, "loss"] : PERCENTILES;
}

export const isTime = (quantity: Quantity): boolean =>
  quantity === "response_time" || quantity === "wait" || PERCENTILES.includes(quantity);

export function quantities(list: Quantity[]): Choices<Quantity> {
  return choices(list, (quantity) => QUANTITIES[quantity]);
}
