// Everyday models: the first six digits, and the questions that rest on them.

import { type App, expect, test } from "../browser/fixtures";
import * as bench from "./measure";

const everyday = (name: string): Buffer => bench.model(`everyday/${name}.json`);

const sixDigits = (app: App, name: string): Promise<bench.Timing> =>
  bench.untilDigits(app, everyday(name), 6);

test("six digits in the page", async ({ app }) => {
  const yardstick = bench.yardstick();
  await bench.start(app, 2);
  const runs: (bench.Timing & { name: string })[] = [];
  for (const name of bench.EVERYDAY) runs.push({ name, ...(await sixDigits(app, name)) });
  runs.sort((a, b) => b.wall - a.wall);
  const median = bench.median(runs.map(({ wall }) => wall));
  bench.table(
    ["Model", "Seconds to six digits"],
    ...runs.slice(0, 4).map(({ name, wall }) => [name, wall]),
    ["median", median],
    ["the prototype on r8-m8", yardstick],
  );
  bench.target("the median ÷ the prototype's r8-m8", median / yardstick, "≤", 1 / 20);
  bench.target("the slowest but one, likewise", (runs[1]?.wall ?? NaN) / yardstick, "≤", 1 / 3);
  bench.target("the most memory, MB", Math.max(...runs.map(({ bytes }) => bytes)) / 1e6, "≤", 50);

  const { thousand, million } = await bench.race({
    thousand: () => sixDigits(app, "thousand-users"),
    million: () => sixDigits(app, "million-users"),
  });
  bench.table(["Users", "Seconds"], ["a thousand", thousand.wall], ["a million", million.wall]);
  bench.target("a million users ÷ a thousand", million.wall / thousand.wall, "≤", 2);
});

test("the command against the prototype of contour", async () => {
  test.skip(!bench.hasBaselines, "needs EXAQ_SHARED");
  const ratios: number[] = [];
  for (const model of bench.EVERYDAY.map(everyday)) {
    const { classes } = JSON.parse(String(model)) as { classes: unknown[] };
    if (classes.length < 5) continue;
    const { own, prototype } = await bench.race({
      own: () => bench.command(model, "--method", "quick", "--digits", "6"),
      prototype: () => bench.program(bench.CONTOUR, ["6"], model),
    });
    ratios.push(own.wall / prototype.wall);
  }
  bench.target(
    `the command ÷ the prototype, over ${ratios.length} models`,
    bench.geometricMean(ratios),
    "≤",
    1 / 2,
  );
});

test("questions on six tiers", async ({ app, page }) => {
  const yardstick = bench.yardstick();
  await bench.start(app, 2);
  const inTab = async (tab: string, id: string): Promise<bench.Timing> => {
    await bench.solveInPage(app, everyday("six-tiers"));
    return bench.timed(app, id, () => app.showTab(tab));
  };
  const sizing = async (responseTime: string, utilization: string): Promise<bench.Timing> => {
    await inTab("Plan", "upgrades");
    await page.getByLabel("Statistic").selectOption("mean");
    await page.getByText("More limits").click();
    await app.field("Busiest station (%)").fill(utilization);
    await expect(page.locator('.plan [data-state="running"]')).toHaveCount(0);
    // The headroom is found first, and counts too.
    const timing = await bench.timed(app, "sizing", () => app.field("Limit").fill(responseTime));
    await expect(page.getByTestId("sizing")).toContainText("No cheaper choice meets");
    return timing;
  };
  const queues = async (): Promise<bench.Timing> => {
    await bench.solveInPage(app, everyday("six-tiers"));
    return bench.timed(app, "marginals", () => app.showQueues());
  };
  const times = await bench.race({
    sweep: () => inTab("What if", "sweep"),
    distributions: queues,
    upgrades: () => inTab("Plan", "upgrades"),
    "sizing for 1.1 s": () => sizing("1.1", ""),
    "sizing for 1.1 s and 80%": () => sizing("1.1", "80%"),
  });
  const limits: Record<string, number> = { sweep: 1 / 4, distributions: 1 / 3, upgrades: 1 / 3 };
  bench.table(["Question", "Seconds"], ...Object.entries(times).map(([name, { wall }]) => [name, wall]));
  for (const [name, { wall }] of Object.entries(times)) {
    bench.target(`${name} ÷ the prototype's r8-m8`, wall / yardstick, "≤", limits[name] ?? 2);
  }
});
