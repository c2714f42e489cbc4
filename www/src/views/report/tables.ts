// The results and the model as tables of text.

import type { Model } from "../../engine/types";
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
  const classes = model.classes.map(({ name }, r) => [
    name,
    shown(solution.throughput[r], margins?.throughput?.[r]),
    shown(solution.response_time[r], margins?.response_time?.[r]),
    loss?.some(Boolean) ? share(loss[r] ?? 0, margins?.loss?.[r]) : "",
  ]);
  const stations = model.stations.map(({ name, servers }, k) => {
    const busy = answer.utilization[k] ?? 0;
    return [
      name,
      servers === "infinite" ? `${figure(busy, 3)} in service` : share(busy, answer.utilization_margin[k]),
      shown(answer.queue_length[k], answer.queue_length_margin[k]),
    ];
  });
  const byClass = ["Class", perUnit("Throughput", model), withUnit("Response time", model), "Lost"];
  return [
    withoutEmptyColumns({ label: "Results by class", columns: byClass, rows: classes }),
    { label: "Results by station", columns: ["Station", "Utilization", "Queue length"], rows: stations },
  ];
}

type Typed = string | number | (string | number)[] | null | undefined;

const typed = (value: Typed): string => [value ?? []].flat().join(", ");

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
    withoutEmptyColumns({
      label: "Classes",
      columns: [
        "Class",
        "Population",
        withUnit("Think time", model),
        perUnit("Arrival rate", model),
        "Priority",
        "Variability",
      ],
      rows: classes.map((own) =>
        [own.name, own.population, own.think_time, own.arrival_rate, own.priority, own.variability].map(
          typed,
        ),
      ),
    }),
    withoutEmptyColumns({
      label: "Stations",
      columns: [
        "Station",
        "Servers",
        "Speeds",
        "Copies",
        "Scheduling",
        "Variability",
        "Capacity",
        "Watts",
        "Cost of a server",
      ],
      rows: stations.map(
        ({ name, servers, speeds, copies, scheduling, variability, capacity, power, cost }) =>
          [
            name,
            speeds ? "" : (servers ?? 1),
            speeds,
            copies,
            scheduling,
            variability,
            capacity,
            power,
            cost,
          ].map(typed),
      ),
    }),
    byStation(withUnit("Demands", model), "demands"),
    byStation(withUnit("Service times", model), "service_times"),
    byStation("Visits", "visits"),
    ...routings,
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function withoutEmptyColumns({ label, columns, rows }: Table): Table {
  const isUsed = (_: string, column: number): boolean => column === 0 || rows.some((row) => row[column]);
  return { label, columns: columns.filter(isUsed), rows: rows.map((row) => row.filter(isUsed)) };
}
