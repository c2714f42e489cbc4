// The routing as a graph. Place 0 is where requests start and end; place k + 1 is station k.

import type { Model } from "../../../../engine/types";
import { figure } from "../../../../format";
import { roughly } from "../../load";

export interface Route {
  from: number;
  to: number;
  /** Its probability, unless that is 1 or the classes that pass here differ in it. */
  label?: string;
}

/** The ways that some class takes. */
export function routesOf({ classes, stations }: Model): Route[] {
  const routes: Route[] = [];
  for (let from = 0; from <= stations.length; from++) {
    const rows = classes.map(({ routing }) => routing?.[from] ?? []);
    const passing = rows.filter((row) => row.some((cell) => roughly(cell) > 0));
    for (let to = 0; to <= stations.length; to++) {
      const [chance = 0, ...others] = new Set(passing.map((row) => roughly(row[to])));
      if (others.length > 0 || chance === 1) routes.push({ from, to });
      else if (chance > 0)
        routes.push({ from, to, label: figure(chance, 2).replace(/(\.\d*[1-9])0$/, "$1") });
    }
  }
  return routes;
}

/** Each place stands one column after the first that leads to it. Those that nothing leads to come last. */
export function columnsOf(places: number, routes: Route[]): number[][] {
  const columns: number[][] = [];
  const waiting = new Set(Array.from({ length: places }, (_, place) => place));
  for (let column = [0]; column.length > 0;) {
    columns.push(column);
    for (const place of column) waiting.delete(place);
    const leaving = column.flatMap((place) => routes.filter(({ from }) => from === place));
    column = [...new Set(leaving.map(({ to }) => to))].filter((place) => waiting.has(place));
  }
  return waiting.size > 0 ? [...columns, [...waiting]] : columns;
}
