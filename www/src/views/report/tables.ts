// The results and the model as tables of text.

import type { Class, Model, Station } from "../../engine/types";
import { doubt, figure, percent, trusted, plusMinus } from "../../format";
import type { Answer } from "../network/solver";
import { perUnit, withUnit } from "../network/units";
import type { Table } from "./screen";

export function resultTables(answer: Answer): Table[] {
  const { model, solution, digits } = answer;
  const { margins, loss } = solution;
  const shown = (value: number | null | undefined, margin: number | null | undefined): string =>
    trusted(value, doubt(value, digits)) + plusMinus(value, margin);
  const share = (value: number, margin: number | undefined): string =>
    percent(value, doubt(1, digits) > 5e-4 ? 0 : 1) + plusMinus(value, margin, true);
  const tail = solution.response_percentiles?.["95"];
  const classes = model.classes.map(({ name }, r) => [
    name,
    shown(solution.throughput[r], margins?.throughput?.[r]),
    shown(solution.response_time[r], margins?.response_time?.[r]),
    tail ? shown(tail[r], margins?.response_percentiles["95"][r]) : "",
    loss?.some(Boolean) ? share(loss[r] ?? 0, margins?.loss?.[r]) : "",
  ]);
  const stations = model.stations.map(({ name, servers }, k) => {
    const busy = answer.utilization[k] ?? 0;
    return [
      name,
      servers === "infinite" ? `${figure(busy, 3)} at once` : share(busy, answer.utilization_margin[k]),
      shown(answer.queue_length[k], answer.queue_length_margin[k]),
    ];
  });
  const pools = (solution.pools ?? []).map(({ utilization, queue_length }, p) => [
    `pool ${model.pools?.[p]?.name ?? ""}`,
    share(utilization, margins?.pools?.[p]?.utilization),
    queue_length + (margins?.pools?.[p]?.queue_length ?? 0) < 0.01
      ? "<0.01 in line"
      : `${shown(queue_length, margins?.pools?.[p]?.queue_length)} in line`,
  ]);
  const byClass = [
    "Class",
    perUnit("Throughput", model),
    withUnit("Response time", model),
    "95th percentile",
    "Lost",
  ];
  return [
    withoutEmptyColumns({ label: "Results by class", columns: byClass, rows: classes }),
    {
      label: "Results by station",
      columns: ["Station", "Busy", "Requests there"],
      rows: [...stations, ...pools],
    },
  ];
}

type Typed = string | number | (string | number)[] | null | undefined;

const typed = (value: Typed): string => [value ?? []].flat().join(", ");

/** It takes a heading for every key, so that none is forgotten. `null` marks one that has a table of its own. */
function keyTable<T>(label: string, items: T[], headings: Record<keyof T, string | null>): Table {
  const keys = (Object.keys(headings) as (keyof T)[]).filter((key) => headings[key] !== null);
  const rows = items.map((item) => keys.map((key) => typed(item[key] as Typed)));
  return withoutEmptyColumns({ label, columns: keys.map((key) => headings[key] ?? ""), rows });
}

/** Every number as it was typed. */
export function modelTables(model: Model): Table[] {
  const { classes, stations } = model;
  const classNames = classes.map(({ name }) => name);
  const byStation = (label: string, key: "demands" | "service_times" | "visits"): Table => ({
    label,
    columns: ["Station", ...classNames],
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

function withoutEmptyColumns({ label, columns, rows }: Table): Table {
  const isUsed = (_: string, column: number): boolean => column === 0 || rows.some((row) => row[column]);
  return { label, columns: columns.filter(isUsed), rows: rows.map((row) => row.filter(isUsed)) };
}
