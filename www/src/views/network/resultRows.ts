// A result in the columns of src/format/results.rs. It is made here since a renaming does not solve again.

import type { Margins, Model, Solution } from "../../engine/types";

type Cell = string | number | null | undefined;
/** A heading, and the cell of station `k` and class `r`. */
type Column = [string, (k: number, r: number) => Cell];

/** Those of the keys that a solution, or its margins, have. */
function columns(figures: Margins | Solution): Column[] {
  const byClass = (key: string, list?: Cell[] | null): Column[] => (list ? [[key, (_, r) => list[r]]] : []);
  const byStation = (key: string, table?: Cell[][] | null): Column[] =>
    table ? [[key, (k, r) => table[k]?.[r]]] : [];
  const percentiles = Object.entries<Cell[]>({ ...figures.response_percentiles });
  return [
    ...byClass("throughput", figures.throughput),
    ...byClass("response_time", figures.response_time),
    ...byStation("queue_length", figures.queue_length),
    ...byStation("residence_time", figures.residence_time),
    ...byStation("utilization", figures.utilization),
    ...byStation("waiting_time", figures.waiting_time),
    ...byClass("loss", figures.loss),
    ...percentiles.flatMap(([key, list]) => byClass(`p${key}`, list)),
  ];
}

export function resultRows(model: Model, solution: Solution): Cell[][] {
  const figures = columns(solution);
  const margins = solution.margins ? columns(solution.margins) : [];
  const all: Column[] = [
    ["class", (_, r) => model.classes[r]?.name],
    ["station", (k) => model.stations[k]?.name ?? ""],
    ...figures.slice(0, 5),
    ["accuracy", () => solution.accuracy],
    ["method", () => solution.method],
    ...figures.slice(5),
    ...margins.map(([key, cell]): Column => [`${key}_margin`, cell]),
  ];
  // A model without stations still has its throughputs.
  const stations = Array.from({ length: Math.max(model.stations.length, 1) }, (_, k) => k);
  const rows = model.classes.flatMap((_, r) => stations.map((k) => all.map(([, cell]) => cell(k, r))));
  return [all.map(([heading]) => heading), ...rows];
}
