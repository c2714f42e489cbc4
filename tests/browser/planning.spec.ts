// From a question to its three answers, and their report.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator } from "@playwright/test";
import { type App, expect, stopEngineClock, test } from "./fixtures";
import { fragment } from "./fragment";

const sample = (path: string): Buffer => readFileSync(join(import.meta.dirname, "../cases", path));

test.beforeEach(({ host }) => stopEngineClock(host));

/** The sentence of one of the plan's answers, once it is found. */
async function finding(app: App, id: string): Promise<Locator> {
  await expect(app.page.getByTestId(id)).toHaveAttribute("data-state", "done");
  return app.page.getByTestId(id).locator(".finding");
}

/** The loads are 2.2 and 0.4 servers. */
const TWO_TIERS = {
  time_unit: "s",
  classes: [{ name: "<b>buy</b>", arrival_rate: 40 }],
  stations: [
    { name: "web", demands: ["0.055"], servers: 4 },
    { name: "db", demands: ["0.01"] },
  ],
};

test("from New to the headroom and the purchase for three times the load, within 15 actions", async ({
  app,
  page,
}) => {
  await app.visit();
  const actions = [
    () => page.getByRole("button", { name: "New", exact: true }).click(),
    () => page.getByRole("button", { name: /^Web service/ }).click(),
    () => app.field("Replicas of pods").fill("3"),
    () => app.field("Servers of pods").fill("4"),
    () => app.field("Work of requests at pods").fill("30 ms"),
    () => app.field("Servers of database").fill("8"),
    () => app.field("Work of requests at database").fill("12 ms"),
    () => app.field("Size of connections").fill("20"),
    () => app.field("Work of requests at outside call").fill("200 ms"),
    () => app.showTab("Plan"),
    () => app.field("Limit").fill("500 ms"),
    () => app.field("Times today’s load").fill("3"),
  ];
  expect(actions.length).toBeLessThanOrEqual(15);
  for (const action of actions) await action();

  // The pods saturate at 400 a second. A separate simulation puts the limit near 350.
  await expect(await finding(app, "headroom")).toHaveText(/^There is room for about 3[45]\d arrivals per s/);
  // Three pods are then 75% busy, and two would be overloaded.
  await expect(page.getByTestId("sizing")).toContainText("300 arrivals per second, 3 times");
  await finding(app, "sizing");
  await page.getByText("Prices, and the figures").click();
  await expect(
    page
      .getByRole("row", { name: /^pods, replicas/ })
      .getByRole("cell")
      .last(),
  ).toHaveText("3");
  await expect(await finding(app, "upgrades")).toContainText("outside call");
  await app.look("plan");
  await app.expectAccessible();
});

test("an impossible limit names the call that varies", async ({ app, page }) => {
  await app.visit();
  await app.choose("New", /Web service/);
  await page.getByLabel("How much the time of outside call varies").selectOption("1");
  await app.showTab("Plan");
  await app.field("Limit").fill("250 ms");
  await finding(app, "sizing");
  await expect(page.getByTestId("sizing")).toContainText(/No servers.*outside call.*vari/);
  await app.look("plan-impossible");
});

test("a call centre opens with its question, and Erlang C's answer", async ({ app, page }) => {
  await app.visit();
  await app.choose("New", /Call centre/);
  await app.showTab("Plan");
  await expect(page.getByLabel("Statistic")).toHaveValue("80");
  // With 8 erlangs, 10 agents answer 65% within 20 s, and 11 answer 81%.
  await expect(await finding(app, "sizing")).toHaveText("Run 11 agents, up from 10.");
});

test("one report holds the three answers, also for a load that overloads the model", async ({
  app,
  page,
  browser,
}) => {
  await app.visit();
  await app.open(TWO_TIERS);
  await app.showTab("Plan");
  await app.field("Times today’s load").fill("2");
  await expect(app.result.getByRole("heading", { level: 2 })).toHaveText(/^web is overloaded, at 110%/);
  await page.getByText("More limits").click();
  await app.field("Busiest station (%)").fill("60");
  await finding(app, "sizing");
  await page.getByText("Prices, and the figures").click();
  await app.field("Cost of a server at db").fill("10");

  await app.showTab("Overview");
  const html = await app.downloaded(() => page.getByTestId("save-report").click());
  const reader = await browser.newPage();
  await reader.route("**", (route) => route.abort());
  await reader.setContent(html);
  await expect(reader.locator(".lead")).toHaveText([
    /^There is room for 43\.6 arrivals/,
    /^Run 8 servers at web \(up from 4\) and 2 servers at db/,
    /^The best upgrade/,
  ]);
  await expect(reader.locator("body")).toContainText("It costs 28, against 14 now.");
  await expect(reader.locator("body")).toContainText(
    "at 2 times today’s load (80 arrivals/s): web is overloaded",
  );
  await expect(reader.locator("figure svg")).toHaveCount(3);
  await expect(reader.getByRole("table", { name: "What is needed" })).toContainText("db, servers1012");
  await expect(reader.locator("script, b")).toHaveCount(0);
  expect(await reader.getByRole("link").getAttribute("href")).toBe(page.url());
  if (process.env.SCREENSHOTS)
    await reader.screenshot({ path: `${process.env.SCREENSHOTS}/report.png`, fullPage: true });
  await reader.close();

  await page.getByRole("button", { name: "Put it in the model" }).click();
  await expect(page.getByTestId("sizing")).toContainText("Nothing needs to change");
  expect((await app.solution()).utilization).toEqual([[0.55], [0.4]]);
});

test("a link from before percentiles still limits the mean", async ({ app, page }) => {
  const model = {
    classes: [{ name: "calls", arrival_rate: 1 }],
    stations: [{ name: "desk", demands: [0.05] }],
  };
  await app.visit(
    fragment({ model, network: { tab: "plan" }, plan: { mode: "headroom", responseTime: "0.2" } }),
  );
  await expect(page.getByLabel("Statistic")).toHaveValue("mean");
  await expect(await finding(app, "headroom")).toContainText("There is room for 15 arrivals");
  await expect(page.getByRole("figure", { name: "Busy at the most load that fits" })).toBeVisible();
});

test("six tiers get their upgrades, servers and headroom @release", async ({ app, page, colleague }) => {
  await app.visit();
  await app.open(sample("everyday/six-tiers.json"));
  await app.showTab("Plan");
  await expect(await finding(app, "upgrades")).toContainText(
    /The best upgrade is 10% less \w+ at app: it cuts/,
  );
  const bars = await app.chartFile(page.getByTestId("upgrades"), "CSV");
  expect(bars.trim().split("\n")).toHaveLength(1 + 6);

  await page.getByLabel("Statistic").selectOption("mean");
  await app.field("Limit").fill("0.5");
  await expect(await finding(app, "sizing")).toContainText(/At best, the .*response time of search is 0\.58/);
  await page.getByText("More limits").click();
  await app.field("Busiest station (%)").fill("80%");
  await app.field("Limit").fill("1.1");
  await expect(page.getByTestId("sizing")).toContainText("No cheaper choice meets the limits, going by");
  const room = /There is room for .*Next to saturate is database/;
  await expect(page.getByTestId("headroom")).toContainText(room);
  await app.look("six-tiers-plan");
  await app.expectAccessible();
  await expect((await colleague(page.url())).page.getByTestId("headroom")).toContainText(room);
});

test("the highest arrival rate, and the servers of an overloaded system", async ({ app, page }) => {
  await app.visit();
  await app.open(sample("faults/largest-arrival-rate.json"));
  await app.showTab("What if");
  await page.getByRole("button", { name: /^Find where/ }).click();
  await page.getByRole("combobox", { name: "Find" }).selectOption("arrival_rate");
  await app.field("At most").fill("0.2");
  await expect(page.getByTestId("goal")).toContainText("There is room for 15 arrivals");
  await app.look("goal-rate");

  await page.getByRole("textbox", { name: /^Arrivals/ }).fill("50");
  await page.getByRole("button", { name: "Find what to buy" }).click();
  await expect(app.field("Busiest station (%)")).toHaveValue("80%");
  await page.getByRole("button", { name: "Put it in the model" }).click();
  await expect(page.getByTestId("save-report")).toBeEnabled();
  expect((await app.solution()).utilization).toEqual([[0.625]]);
});
