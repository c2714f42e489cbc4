// The simulator in the page: against Ciw, in the Python that `EXAQ_PYTHON` names, and against itself.

import { spawnSync } from "node:child_process";
import { type App, test } from "../browser/fixtures";
import * as bench from "./measure";

/** Three first-come-first-served stations in a row. The gamma times take it out of product form. */
const TANDEM = {
  classes: [{ arrival_rate: 1 }],
  stations: [
    { demands: [0.7], scheduling: "fcfs" },
    { demands: [1.6], scheduling: "fcfs", servers: 2 },
    { demands: [0.85], scheduling: "fcfs", variability: 0.5 },
  ],
};

/** The same network. It prints the visits and the seconds of the run alone. */
const CIW = `
import time, ciw
network = ciw.create_network(
    arrival_distributions=[ciw.dists.Exponential(1), None, None],
    service_distributions=[ciw.dists.Exponential(1 / 0.7), ciw.dists.Exponential(1 / 1.6), ciw.dists.Gamma(2, 0.425)],
    routing=[[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 0.0]],
    number_of_servers=[1, 2, 1])
simulation = ciw.Simulation(network)
started = time.perf_counter()
simulation.simulate_until_max_time(15000)
seconds = time.perf_counter() - started
print(len(simulation.get_all_records()), seconds)`;

/** Ciw's seconds for each visit, as a timing. */
function ciw(): bench.Timing {
  const { status, stdout } = spawnSync(process.env.EXAQ_PYTHON ?? "python3", ["-c", CIW], {
    encoding: "utf8",
  });
  const [visits = NaN, seconds = NaN] = status === 0 ? stdout.trim().split(" ").map(Number) : [];
  return { wall: seconds / visits, seconds: seconds / visits, bytes: NaN };
}

/** The page's seconds for each visit. */
async function perVisit(app: App, model: object): Promise<bench.Timing> {
  const timing = await bench.solveInPage(app, model);
  const { visits } = (await app.solution()).stats;
  return { ...timing, wall: timing.wall / (visits ?? NaN) };
}

/** So that a run takes millions of visits, up to 20, and outlasts the work around it. */
async function startPrecisely(app: App, workers: number): Promise<App> {
  await bench.start(app, workers);
  await app.page.getByText(/^Settings/).click();
  await app.page.getByLabel("Simulate to within").selectOption("0.001");
  await app.page.getByLabel("Or for at most").selectOption("20000000");
  return app;
}

/** A shared processor at 90% of its capacity, and a database behind it that serves in turn. */
function shop(users: number): object {
  return {
    classes: [{ population: users, think_time: users / 90 }],
    stations: [{ demands: [0.01] }, { demands: [0.03], servers: 4, scheduling: "fcfs", variability: 2 }],
  };
}

/** The same without thinking, so that nearly all users share the processor. */
function crowd(users: number): object {
  return { ...shop(users), classes: [{ population: users }] };
}

test("visits a second, against Ciw and one worker", async ({ app, colleague }) => {
  await startPrecisely(app, 2);
  const alone = await startPrecisely(await colleague(app.url), 1);
  const times = await bench.race({ two: () => perVisit(app, TANDEM), one: () => perVisit(alone, TANDEM) });
  const peer = Math.min(ciw().wall, ciw().wall);
  bench.table(
    ["Visits a second", "Page, 1 worker", "Page, 2 workers", "Ciw"],
    ["three stations in a row", 1 / times.one.wall, 1 / times.two.wall, peer ? 1 / peer : "not installed"],
  );
  if (peer) bench.target("the page's visits a second ÷ Ciw's", peer / times.two.wall, "≥", 100);
  bench.target("speedup of a simulation on 2 workers", times.one.wall / times.two.wall, "≥", 1.8);
});

test("ten times the users", async ({ app }) => {
  await startPrecisely(app, 2);
  const times = await bench.race({
    thinking: () => perVisit(app, shop(1000)),
    moreThinking: () => perVisit(app, shop(10_000)),
    sharing: () => perVisit(app, crowd(1000)),
    moreSharing: () => perVisit(app, crowd(10_000)),
  });
  bench.target(
    "a visit with ten times the users, thinking",
    times.moreThinking.wall / times.thinking.wall,
    "≤",
    1.5,
  );
  bench.target("the same, all sharing one server", times.moreSharing.wall / times.sharing.wall, "≤", 1.5);
});

test("the 95th percentiles of six-tiers", async ({ app }) => {
  await bench.start(app, 2);
  const percentiles = async (): Promise<bench.Timing> => {
    await bench.solveInPage(app, bench.model("everyday/six-tiers.json"));
    return bench.timed(app, "response-times", () => app.showTab("Distributions"));
  };
  const times = await bench.race({ percentiles });
  const { response_percentiles, margins } = await app.solution();
  const relative = response_percentiles?.["95"].map(
    (time, r) => (margins?.response_percentiles["95"][r] ?? NaN) / (time ?? NaN),
  );
  bench.table(["Seconds", "Percentiles of six-tiers"], ["page, 2 workers", times.percentiles.wall]);
  bench.target("the widest margin of a 95th percentile", Math.max(...(relative ?? [NaN])), "≤", 0.02);
  bench.target("their time ÷ the prototype's on r8-m8", times.percentiles.wall / bench.yardstick(), "≤", 1);
});
