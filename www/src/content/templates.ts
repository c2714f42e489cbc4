// What New offers. The figures are made up, to be plausible.

import type { Draft } from "../state/draft";

export interface Template {
  title: string;
  about: string;
  model: Draft;
  /** The question that the Plan tab starts with. */
  plan?: object;
}

export const WEB_SERVICE: Template = {
  title: "Web service",
  about: "Pods, a database behind a pool, and an outside call",
  model: {
    name: "Web service",
    time_unit: "s",
    classes: [{ name: "requests", arrival_rate: 100 }],
    stations: [
      { name: "pods", demands: ["0.025"], servers: 2, replicas: 2 },
      { name: "database", demands: ["0.01"], servers: 4 },
      { name: "outside call", demands: ["0.1"], servers: "infinite", variability: "0.1" },
    ],
    pools: [{ name: "connections", size: 10, stations: ["database"], cost: 0 }],
  },
};

export const CALL_CENTRE: Template = {
  title: "Call centre",
  about: "Callers who wait in line for an agent",
  model: {
    name: "Call centre",
    time_unit: "min",
    classes: [{ name: "calls", arrival_rate: 2 }],
    stations: [{ name: "agents", demands: [4], servers: 10, scheduling: "fcfs" }],
  },
  plan: { statistic: "80", limited: "wait", wait: "20 s" },
};

export const BLANK: Template = {
  title: "Blank model",
  about: "One class and two stations",
  model: {
    time_unit: "s",
    classes: [{ name: "class 1", population: 10, think_time: 0 }],
    stations: [
      { name: "station 1", demands: [1] },
      { name: "station 2", demands: [1] },
    ],
  },
};
