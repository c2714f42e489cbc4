// The figures are made up, to be plausible.

import type { Draft } from "../state/draft";

export interface Example {
  /** What it shows. */
  about: string;
  model: Draft;
}

const TIERS = { gateway: 4, pages: 12, app: 64, cache: 4, search: 24, database: 16, files: 4 };

/** Each feature's users, their think time in seconds, and its milliseconds at each of the tiers. */
const FEATURES: [string, number, number, number[]][] = [
  ["inbox", 4000, 12, [2, 18, 35, 3, 0, 6, 0]],
  ["read", 6000, 20, [2, 12, 25, 2, 0, 5, 1]],
  ["compose", 2000, 60, [3, 20, 90, 1, 15, 30, 6]],
  ["search", 1200, 15, [2, 25, 60, 1, 240, 8, 0]],
  ["calendar", 1500, 25, [2, 35, 80, 4, 0, 22, 0]],
  ["contacts", 600, 20, [2, 15, 30, 3, 40, 10, 0]],
  ["chat", 3000, 8, [1, 4, 20, 2, 0, 7, 0]],
  ["documents", 1000, 40, [6, 40, 260, 2, 30, 25, 45]],
  ["sign-in", 400, 30, [8, 10, 180, 2, 0, 15, 0]],
  ["reports", 100, 90, [3, 120, 1400, 5, 600, 900, 80]],
];

/** Each client's share of the users and of the think time, and its work at each tier, all in percent. */
const CLIENTS: [string, number, number, number[]][] = [
  ["browser", 50, 100, [100, 100, 100, 100, 100, 100, 100]],
  ["phone", 40, 150, [150, 0, 120, 100, 80, 100, 50]],
  ["API", 10, 40, [100, 0, 70, 50, 100, 160, 150]],
];

function officeSuite(): Draft {
  const classes = FEATURES.flatMap(([feature, users, thinkTime, milliseconds]) =>
    CLIENTS.map(([client, share, pause, work]) => ({
      name: `${feature}, ${client}`,
      population: (users * share) / 100,
      think_time: (thinkTime * pause) / 100,
      demands: milliseconds.map((time, tier) => (time * (work[tier] ?? 100)) / 100_000),
    })),
  );
  return {
    name: "Office suite",
    time_unit: "s",
    classes: classes.map(({ name, population, think_time }) => ({ name, population, think_time })),
    stations: Object.entries(TIERS).map(([name, servers], tier) => ({
      name,
      servers,
      demands: classes.map(({ demands }) => demands[tier] ?? 0),
    })),
  };
}

export const EXAMPLES: [Example, ...Example[]] = [
  {
    about: "Three kinds of visitor on four tiers",
    model: {
      name: "Web shop",
      time_unit: "s",
      classes: [
        { name: "browse", population: 120, think_time: 5 },
        { name: "search", population: 40, think_time: 4 },
        { name: "checkout", population: 15, think_time: 8 },
      ],
      stations: [
        { name: "web server", demands: ["0.012", "0.010", "0.020"] },
        { name: "app server", demands: ["0.030", "0.060", "0.150"], servers: 2 },
        { name: "database", demands: ["0.018", "0.045", "0.090"] },
        { name: "storage", demands: ["0.008", "0.005", "0.060"] },
      ],
    },
  },
  {
    about: "3,000 users and an API, on tiers of 4 to 64 cores",
    model: {
      name: "Six tiers",
      time_unit: "s",
      classes: [
        { name: "home", population: 1200, think_time: 10 },
        { name: "search", population: 800, think_time: 12 },
        { name: "product", population: 600, think_time: 15 },
        { name: "cart", population: 300, think_time: 20 },
        { name: "checkout", population: 100, think_time: 30 },
        { name: "api", arrival_rate: 50 },
      ],
      stations: [
        {
          name: "load balancer",
          servers: 4,
          demands: ["0.002", "0.002", "0.002", "0.002", "0.003", "0.001"],
        },
        { name: "web", servers: 16, demands: ["0.025", "0.03", "0.035", "0.03", "0.045", "0.01"] },
        { name: "app", servers: 64, demands: ["0.11", "0.22", "0.16", "0.25", "0.6", "0.06"] },
        { name: "cache", servers: 4, demands: ["0.008", "0.004", "0.012", "0.006", "0.004", "0.005"] },
        { name: "search index", servers: 32, demands: [0, "0.31", "0.02", 0, 0, 0] },
        { name: "database", servers: 8, demands: ["0.012", "0.015", "0.035", "0.08", "0.25", "0.02"] },
      ],
    },
  },
  { about: "30 classes: ten features, from three kinds of client", model: officeSuite() },
  {
    about: "A stream of requests beside a fixed number of batch jobs",
    model: {
      name: "API and batch jobs",
      time_unit: "s",
      classes: [
        { name: "api", arrival_rate: 60 },
        { name: "batch", population: 4, think_time: 0 },
      ],
      stations: [
        { name: "processor", demands: ["0.05", "1.2"], servers: 8 },
        { name: "disk", demands: ["0.004", "0.25"], copies: 2 },
        { name: "network", demands: ["0.02", "0.1"], servers: "infinite" },
      ],
    },
  },
  {
    about: "What a lower clock at light load saves in watts, and costs in time",
    model: {
      name: "Frequency scaling",
      time_unit: "s",
      classes: [
        { name: "on fixed", population: 12, think_time: 2 },
        { name: "on scaled", population: 12, think_time: 2 },
      ],
      stations: [
        { name: "fixed clock", demands: ["0.08", 0], power: [45, 130] },
        { name: "scaled clock", demands: [0, "0.08"], speeds: ["0.6", "0.8", 1], power: [30, 52, 82, 130] },
      ],
    },
  },
  {
    about: "Demands that follow from a routing matrix",
    model: {
      name: "Central server",
      time_unit: "ms",
      classes: [
        {
          name: "programs",
          population: 6,
          think_time: 0,
          routing: [
            [0, 1, 0, 0],
            ["0.05", 0, "0.65", "0.3"],
            [0, 1, 0, 0],
            [0, 1, 0, 0],
          ],
        },
      ],
      stations: [
        { name: "processor", service_times: [4] },
        { name: "fast disk", service_times: [5] },
        { name: "slow disk", service_times: [18] },
      ],
    },
  },
  {
    about: "5 classes, 5 stations and 900 jobs: 194 billion populations",
    model: {
      name: "Data centre",
      time_unit: "ms",
      classes: ["web", "mail", "reports", "builds", "backup"].map((name) => ({ name, population: 180 })),
      stations: [
        { name: "gateway", demands: [71, 34, 12, 9, 48] },
        { name: "compute", demands: [42, 18, 66, 93, 7] },
        { name: "cache", demands: [55, 21, 30, 44, 3] },
        { name: "database", demands: [38, 62, 87, 15, 29] },
        { name: "storage", demands: [6, 57, 41, 52, 90] },
      ],
    },
  },
  {
    about: "8 classes on 8 stations: a long solve for all your cores",
    model: {
      name: "Microservices",
      time_unit: "ms",
      classes: ["home", "search", "product", "cart", "pay", "review", "track", "admin"].map((name) => ({
        name,
        population: 60,
      })),
      stations: [
        { name: "edge", demands: [31, 17, 23, 12, 14, 19, 27, 8] },
        { name: "accounts", demands: [9, 4, 7, 33, 58, 26, 41, 63] },
        { name: "catalogue", demands: [47, 52, 74, 21, 6, 35, 5, 29] },
        { name: "index", demands: [22, 91, 16, 3, 2, 13, 7, 44] },
        { name: "basket", demands: [11, 5, 18, 83, 49, 2, 9, 15] },
        { name: "billing", demands: [1, 2, 5, 24, 97, 3, 28, 37] },
        { name: "shipping", demands: [4, 1, 13, 19, 32, 6, 86, 25] },
        { name: "media", demands: [68, 29, 61, 14, 3, 79, 10, 18] },
      ],
    },
  },
];
