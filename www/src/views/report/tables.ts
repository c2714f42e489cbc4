// The results and the model as tables of text.

import type { Table } from "../../components/DataTable";
import type { Measured } from "../../components/Margin";
import type { Class, Model, Station } from "../../engine/types";
import { plusMinus } from "../../format";
import {
  type FigureColumn,
  classColumns,
  classNames,
  stationAndPoolNames,
  stationColumns,
} from "../network/figures";
import type { Answer } from "../network/solver";
import { perUnit, withUnit } from "../network/units";

export function resultTables(answer: Answer): Table[] {
  const table = (label: string, first: string, names: string[], columns: FigureColumn[]): Table => ({
    label,
    columns: [first, ...columns.map(({ title }) => title)],
    rows: names.map((name, row) => [name, ...columns.map(({ cells }) => inWords(cells[row]))]),
  });
  return [
    table("Results by class", "Class", classNames(answer), classColumns(answer)),
    table("Results by station", "Station", stationAndPoolNames(answer), stationColumns(answer)),
  ];
}

const inWords = (cell?: Measured): string =>
  (cell?.text ?? "–") + plusMinus(cell?.value, cell?.margin, cell?.isShare);

type Typed = string | number | (string | number)[] | null | undefined;

const typed = (value: Typed): string => [value ?? []].flat().join(", ");

/** It takes a heading for every key, so that none is forgotten. `null` marks one that has a table of its own. */
function keyTable<T>(label: string, items: T[], headings: Record<keyof T, string | null>): Table {
  const isUsed = (key: keyof T): boolean => key === "name" || items.some((item) => typed(item[key] as Typed));
  const keys = (Object.keys(headings) as (keyof T)[]).filter((key) => headings[key] !== null && isUsed(key));
  const rows = items.map((item) => keys.map((key) => typed(item[key] as Typed)));
  return { label, columns: keys.map((key) => headings[key] ?? ""), rows };
}

/** Every number as it was typed. */
export function modelTables(model: Model): Table[] {
  const { classes, stations } = model;
  const byStation = (label: string, key: "demands" | "service_times" | "visits"): Table => ({
    label,
    columns: ["Station", ...classes.map(({ name }) => name)],
    rows: stations.flatMap((station) => (station[key] ? [[station.name, ...station[key].map(typed)]] : [])),
  });
  const places = stations.map(({ name }) => name);
  const routings = classes.map(({ name, routing }): Table => {
    const hasStart = routing?.length !== places.length;
    const origins = hasStart ? ["start", ...places] : places;
    return {
      label: `Routing of ${name}`,
      columns: ["From", ...(hasStart ? ["end"] : []), ...places],
      rows: (routing ?? []).map((row, from) => [origins[from] ?? "", ...row.map(typed)]),
    };
  });
  const tables = [
    keyTable<Class>("Classes", classes, {
      name: "Class",
      population: "Users",
      think_time: withUnit("Think time", model),
      arrival_rate: perUnit("Arrivals", model),
      priority: "Priority",
      variability: "Variability",
      distribution: "Distribution",
      routing: null,
    }),
    keyTable<Station>(
      "Stations",
      stations.map((own) => (own.speeds ? own : { servers: 1, ...own })),
      {
        name: "Station",
        servers: "Servers",
        speeds: "Speeds",
        replicas: "Replicas",
        copies: "Copies",
        scheduling: "Scheduling",
        variability: "Variability",
        distribution: "Distribution",
        capacity: "Capacity",
        timeout: withUnit("Timeout", model),
        timeout_variability: "Its variability",
        power: "Watts",
        cost: "Cost of a server",
        demands: null,
        service_times: null,
        visits: null,
      },
    ),
    keyTable("Pools", model.pools ?? [], {
      name: "Pool",
      size: "Size",
      stations: "Around",
      cost: "Cost of a place",
    }),
    {
      label: "Parallel calls",
      columns: ["Name", "Branches"],
      rows: (model.forks ?? []).map(({ name, branches }) => [
        name,
        branches.map((own) => own.join(" → ")).join("; "),
      ]),
    },
    byStation(withUnit("Work per request", model), "demands"),
    byStation(withUnit("Time of a visit", model), "service_times"),
    byStation("Visits", "visits"),
    ...routings,
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
