// Scheduling and limits, the percentiles, and the diagram that plays.

import type { Locator } from "@playwright/test";
import { type App, expect, stopEngineClock, test } from "./fixtures";

/** An M/M/1 queue: its response time is exponential, with the mean 1. */
const HALF_BUSY = {
  time_unit: "s",
  classes: [{ name: "calls", arrival_rate: 1 }],
  stations: [{ name: "desk", demands: [0.5], scheduling: "fcfs" }],
};

const row = (app: App, table: string, name: string): Locator =>
  app.page
    .getByRole("table", { name: table, exact: true })
    .getByRole("row")
    .filter({ has: app.page.getByRole("rowheader", { name, exact: true }) });

/** The cell reads "value ± margin", and `truth` is within two margins. */
async function expectNear(cell: Locator, truth: number): Promise<void> {
  await expect(cell).toContainText("±");
  const [value = NaN, margin = NaN] = (await cell.innerText()).split("±").map(parseFloat);
  expect(Math.abs(value - truth)).toBeLessThanOrEqual(2 * margin);
  expect(margin).toBeLessThan(0.05 * truth);
}

test.beforeEach(({ app, host }) => {
  stopEngineClock(host);
  return app.visit();
});

test("a setting that breaks product form is named, with that answer beside the simulated one", async ({
  app,
  page,
  colleague,
}) => {
  await expect(page.getByLabel("Scheduling of database")).toHaveCount(0);
  await app.open(HALF_BUSY);
  await expect(page.getByLabel("Scheduling of desk")).toHaveValue("fcfs");
  expect((await app.solution()).accuracy).toBe("exact");

  await app.field("Variability at desk").fill("-1");
  await expect(app.field("Variability at desk")).toHaveAttribute("aria-invalid", "true");
  await app.field("Variability at desk").fill("0");
  await expect(app.result).toHaveAttribute("data-method", "simulation");
  await app.reaches("done");
  await app.showDetails();
  await expect(app.result).toContainText(/simulat.*"desk".*not exponential/);
  await expectNear(row(app, "Results by class", "calls").getByRole("cell").nth(1), 0.75);
  await page.getByText("More figures").click();
  await expect(row(app, "Results with product form", "calls")).toContainText("1.000 (simulated: −25%)");
  await page.getByRole("radio", { name: "Waiting" }).check();
  await expectNear(row(app, "Results by station and class", "desk").getByRole("cell"), 0.25);

  await app.field("Capacity of desk").fill("1");
  await expect(app.result).toContainText(/and 33\.\d% of the requests are lost/);
  await app.reaches("done");
  await expectNear(row(app, "Results by class", "calls").getByRole("cell").nth(3), 100 / 3);
  await app.look("simulated");
  await app.expectAccessible();
  const other = await colleague(page.url());
  expect((await other.solution()).loss).toEqual((await app.solution()).loss);
});

test("a list of variabilities follows the classes", async ({ app }) => {
  await app.open({
    classes: [
      { name: "a", population: 1 },
      { name: "b", population: 2 },
    ],
    stations: [{ name: "cpu", demands: [1, 2], variability: [0, 3] }],
  });
  await app.choose("More for class a", "Duplicate");
  await expect(app.field("Variability at cpu")).toHaveValue("0 0 3");
  await app.field("Variability at cpu").fill("1 2");
  await app.reaches("error");
  await app.field("Variability at cpu").fill("1 2 4");
  await app.choose("More for class a", "Remove");
  await expect(app.field("Variability at cpu")).toHaveValue("2 4");
  await app.reaches("done");
});

test("the percentiles, and the share within a limit, stand beside the exact mean", async ({ app, page }) => {
  await app.open(HALF_BUSY);
  await app.showTab("Distributions");
  await app.field("Limit (s)").fill("2000 ms");
  await expect(page.getByTestId("response-times")).toHaveAttribute("data-state", "done");
  const cells = row(app, "Response times by class", "calls").getByRole("cell");
  await expect(cells.first()).toHaveText("1.000");
  await expectNear(cells.nth(3), Math.log(20));
  await expectNear(cells.nth(5), 100 * (1 - Math.exp(-2)));
  await app.look("response-times");
  await app.expectAccessible();
  await page.getByLabel("Show the tail").check();
  await expect(page.getByRole("figure", { name: "Requests that take longer" })).toBeVisible();

  const { accuracy, response_percentiles } = await app.solution();
  expect(accuracy).toBe("exact");
  expect(response_percentiles?.["50"][0]).toBeCloseTo(Math.LN2, 1);
  const csv = await app.downloaded(() => app.choose("Export", "Results as CSV"));
  expect(csv).toContain("method,waiting_time,p50,p90,p95,p99,p50_margin");
  await app.field("Limit (s)").fill("soon");
  await expect(app.field("Limit (s)")).toHaveAttribute("aria-invalid", "true");
});

test("a long simulation shows a short run, waits for a click, narrows and can be cancelled", async ({
  app,
  page,
}) => {
  await page.getByText(/^Settings/).click();
  await page.getByLabel("Or for at most").selectOption("2000000000");
  await app.open({ ...HALF_BUSY, stations: [{ demands: [0.999], scheduling: "fcfs", variability: 0 }] });
  await app.reaches("waiting");
  await app.showTab("Distributions");
  const visits = async (): Promise<number> =>
    Number(await page.getByTestId("response-times").getAttribute("data-visits"));
  const short = await visits();
  await page.getByTestId("solve").click();
  await expect.poll(visits).toBeGreaterThan(short);
  await page.getByTestId("cancel").click();
  await app.reaches("waiting");
  await expect(page.getByRole("table", { name: "Response times by class" })).toContainText("±");
});

test("a deadlock is named", async ({ app }) => {
  const full = { demands: [1], capacity: 1 };
  await app.open({ classes: [{ population: 2 }], stations: [full, full] });
  await expect(app.result.getByRole("heading")).toContainText("runs into a deadlock");
});

test("the diagram plays, pauses, and approaches the exact mean", async ({ app, page }) => {
  await app.open(HALF_BUSY);
  await app.reaches("done");
  await page.getByRole("button", { name: "Play", exact: true }).click();
  const playback = page.getByTestId("playback");
  const completed = async (): Promise<number> => Number(await playback.getAttribute("data-completed"));
  await expect(page.locator(".travellers circle").first()).toBeAttached();
  await page.getByRole("radio", { name: "1000×" }).check();
  await expect.poll(completed).toBeGreaterThan(11_000);
  await page.getByRole("button", { name: "Pause" }).click();
  await expect(playback).toContainText(/requests: (0\.9|1\.0)\d+ s\. The exact value is 1\.000 s/);
  const paused = await completed();
  await app.look("playing");
  await app.expectAccessible();
  expect(await completed()).toBe(paused);

  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.getByRole("radio", { name: "10×" }).check();
  await page.getByRole("button", { name: "Resume" }).click();
  await expect.poll(completed).toBeGreaterThan(paused);
  await expect(page.locator(".travellers")).toHaveCount(0);
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(playback).toHaveCount(0);
});

test("sweeps and goal seek take percentiles, and draw their margins", async ({ app, page }) => {
  await app.open(HALF_BUSY);
  await app.showTab("What if");
  await page.getByRole("combobox", { name: "Plot" }).selectOption({ label: "95th percentile" });
  await app.field("From").fill("30/min");
  await app.field("To").fill("1.5");
  await app.field("Points").fill("5");
  const sweep = page.getByTestId("sweep");
  await expect(sweep).toHaveAttribute("data-state", "done");
  await expect(sweep.locator(".badge")).toHaveText("Simulated");
  const csv = await app.chartFile(sweep, "CSV");
  const [rate, time = NaN, low = NaN, high = NaN] = csv.trim().split("\n")[3]?.split(",").map(Number) ?? [];
  expect(rate).toBe(1);
  expect(Math.abs(time - Math.log(20))).toBeLessThan(high - low);
  await app.look("simulated-sweep");

  await page.getByRole("button", { name: /^Find where/ }).click();
  await page.getByRole("combobox", { name: "Keep" }).selectOption({ label: "95th percentile" });
  await app.field("At most (s)").fill("2000 ms");
  await expect(page.getByText("It takes 2 servers at desk to keep the 95th percentile")).toBeVisible();
  await app.look("simulated-goal");
});
