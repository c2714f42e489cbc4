// From the files of a load test to a model.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./fixtures";

const sample = (name: string): Buffer => readFileSync(join(import.meta.dirname, "../cases/fit/locust", name));

/** On four cores the work at web is 0.04 and 0.08, and on one that at db is 0.005 and 0.02. */
const TABLE = [
  "time;browse (req/s);buy per minute;web CPU %;db utilization",
  "09:00;20;300;35;0,2",
  "09:01;40;300;55;0,3",
  "09:02;20;1200;65;0,5",
  "09:03;40;1200;85;0,6",
  "09:04;30;750;60;0,4",
].join("\n");

test("two dropped files become a model at their peak in one click", async ({ app, page, colleague }) => {
  await app.visit();
  await app.reaches("done");
  await app.drop({
    "locust_stats_history.csv.gz": sample("locust_stats_history.csv.gz"),
    "sar.txt": sample("sar.txt"),
  });
  const fit = page.getByTestId("fit");
  await expect(fit).toContainText(/within \d+% of the measured throughput .* at all 7 levels of load/);
  await expect(fit.getByRole("figure")).toHaveCount(2);
  await expect(page.getByRole("heading", { name: "A model from measurements" })).toBeFocused();
  await app.look("fit");
  await app.expectAccessible();

  await page.getByRole("button", { name: "Make it the model" }).click();
  await expect(app.result).toBeFocused();
  const { throughput } = await app.solution();
  expect(throughput.reduce((a, b) => a + b)).toBeCloseTo(80, -1);
  const other = await colleague(page.url());
  expect((await other.solution()).throughput).toEqual(throughput);
});

test("a warm-up is dragged out or typed", async ({ app, page }) => {
  await app.visit();
  await app.choose("New", /A load test’s files/);
  await app.look("fit-empty");
  await page.getByRole("button", { name: "Try a recorded load test" }).click();
  const fit = page.getByTestId("fit");
  await expect(fit).toContainText("the measured peak of 130 users");
  await app.look("fit-example");
  const plot = page.getByRole("figure", { name: "Requests over time" }).locator(".plot");
  await plot.hover({ position: { x: 70, y: 80 } });
  await page.mouse.down();
  await plot.hover({ position: { x: 200, y: 80 } });
  await page.mouse.up();
  await expect(app.field("Start after")).toHaveValue(/^[23]\d s$/);
  await app.field("Start after").fill("15");
  await app.field("End after").fill("1 min");
  await expect(fit).toContainText("the measured peak of 45 users");
  await expect(fit).toContainText("3 levels of load");
});

test("a reading is corrected, a host left out, and classes merged", async ({ app, page }) => {
  await app.visit();
  await app.open(TABLE, "monday.csv");
  const fit = page.getByTestId("fit");
  await expect(page.getByLabel("What buy per minute holds")).toHaveValue("per_minute");
  await app.field("Name for buy per minute").fill("<b>buy</b>");
  await app.field("Cores of web CPU").fill("4");
  await expect(fit.getByRole("row", { name: /^web/ })).toContainText(/0\.04000.*0\.08000.*5\.0%.*1\.000/);
  await expect(fit.getByRole("columnheader", { name: "<b>buy</b>" })).toBeVisible();
  await expect(fit).toContainText("the work is 4 times smaller");
  await page.getByLabel("What web CPU % holds").selectOption("core_percent");
  await expect(fit.getByRole("row", { name: /^web/ })).toContainText("0.01000");
  await page.getByLabel("What db utilization holds").selectOption("ignored");
  await expect(fit.getByRole("row", { name: /^db/ })).toHaveCount(0);
  await page.getByLabel("Make all requests one class").check();
  await page.getByRole("radio", { name: "Mean" }).check();
  await expect(fit).toContainText("the measured mean of 42.5 requests per s (the peak was 60)");
  await page.getByRole("button", { name: "Make it the model" }).click();
  expect((await app.solution()).throughput).toEqual([42.5]);
});

test("a file that is not enough says what it lacks, and another time zone is offered", async ({
  app,
  page,
}) => {
  await app.visit();
  await app.showView("Finite queues");
  await app.reaches("done");
  await app.drop({ "access.log.gz": sample("access.log.gz") });
  const fit = page.getByTestId("fit");
  await expect(fit).toHaveAttribute("data-state", "error");
  await expect(fit).toContainText("is a log of requests from a web server, with no utilization");
  await app.drop({ "sar.txt": sample("sar.txt").toString().replaceAll("\n16:", "\n18:") });
  await expect(fit).toContainText("do not overlap in time");
  await page.getByRole("button", { name: "Shift its times" }).click();
  await expect(fit.getByRole("row", { name: /^shop/ })).toContainText(/0\.006.*0\.02/);
});

test("a file that is dropped while the view is on its way joins the first", async ({ app, page, host }) => {
  let arrive = (): void => undefined;
  const arrival = new Promise<void>((resolve) => (arrive = resolve));
  host.delay = (path) => (path.includes("/fit-") ? arrival : undefined);
  await app.visit();
  await app.drop({ "access.log.gz": sample("access.log.gz") });
  await expect(app.result).toHaveCount(0);
  await app.drop({ "sar.txt": sample("sar.txt") });
  arrive();
  await expect(page.getByRole("list", { name: "Files" })).toHaveText("access.log.gzsar.txt");
});
