// From measurements to a decision, and its report.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type App, expect, test } from "./fixtures";

const sample = (path: string): Buffer => readFileSync(join(import.meta.dirname, "../cases", path));

/** On four cores the demands at web are 0.04 and 0.08, and on one those at db are 0.005 and 0.02. */
const TABLE = [
  "time;browse (req/s);buy per minute;web CPU %;db utilization",
  "09:00;20;300;35;0,2",
  "09:01;40;300;55;0,3",
  "09:02;20;1200;65;0,5",
  "09:03;40;1200;85;0,6",
  "09:04;30;750;60;0,4",
].join("\n");

async function ask(app: App, question: string): Promise<void> {
  await app.showTab("Plan");
  await app.page.getByRole("radio", { name: question }).check({ force: true });
}

test("a table of measurements becomes a model, a purchase and a report", async ({ app, page, browser }) => {
  await app.visit();
  await app.open(TABLE, "monday.csv");
  const fit = page.getByTestId("fit");
  await expect(fit).toHaveAttribute("data-state", "done");
  await expect(page.getByLabel("What buy per minute holds")).toHaveValue("per_minute");
  await app.field("Name for buy per minute").fill("<b>buy</b>");
  await app.field("Cores of web CPU").fill("4");
  await expect(fit.getByRole("row", { name: /^web/ })).toContainText(/0\.04000.*0\.08000.*5\.0%.*1\.000/);
  await app.look("fit");
  await app.expectAccessible();

  await page.getByRole("button", { name: "Make it the model" }).click();
  expect((await app.solution()).throughput).toEqual([30, 12.5]);
  await ask(app, "Sizing");
  // The loads are 2.2 and 0.4 servers.
  await app.field("Highest utilization").fill("30");
  await app.field("Cost of a server at db").fill("10");
  const sizing = page.getByTestId("sizing");
  await expect(sizing).toContainText("The cheapest servers that meet the limits cost 28, against 14 now.");
  await expect(sizing).toContainText("a utilization of 30% at each station. It is proved");
  await app.look("sizing");
  await app.expectAccessible();

  await app.reaches("done");
  const html = await app.downloaded(() => page.getByTestId("save-report").click());
  const reader = await browser.newPage();
  await reader.route("**", (route) => route.abort());
  await reader.setContent(html);
  await expect(reader.locator(".lead").first()).toHaveText(/cost 28/);
  await expect(reader.getByRole("heading", { level: 2 })).toHaveText([
    "Conclusion",
    "The model’s results",
    "Assumptions and accuracy",
    "The model",
    "Its link",
  ]);
  await expect(reader.locator("figure svg")).toHaveCount(1);
  await expect(reader.getByRole("table", { name: "Servers by station" })).toContainText("db1012+1");
  await expect(reader.getByRole("list")).toContainText("fitted to 5 intervals of monday.csv");
  await expect(reader.locator("script, b")).toHaveCount(0);
  expect(await reader.getByRole("link").getAttribute("href")).toBe(page.url());
  if (process.env.SCREENSHOTS)
    await reader.screenshot({ path: `${process.env.SCREENSHOTS}/report.png`, fullPage: true });

  await page.getByRole("button", { name: "Use these servers" }).click();
  await expect(sizing).toContainText("The model has the cheapest servers");
  expect((await app.solution()).utilization[1]?.[0]).toBeCloseTo(0.075, 12);
});

test("a table that cannot be fitted says why, and the model stays", async ({ app, page }) => {
  await app.visit();
  const before = await app.solution();
  await page.getByRole("button", { name: "Fit demands" }).click();
  await app.look("fit-empty");
  await app.field("Table of measurements").fill("orders (req/s),load\n40,62");
  await expect(page.getByRole("alert")).toContainText("No column holds a utilization");
  await page.getByLabel("What load holds").selectOption("percent");
  await expect(page.getByRole("table", { name: "Fitted demands" })).toContainText("0.01550");
  await page.getByRole("button", { name: "Try a made-up example" }).click();
  await expect(page.getByTestId("fit")).toContainText("from 120 intervals");
  await expect(app.field("Cores of web")).toHaveValue("4");
  await app.look("fit-example");
  await page.getByRole("button", { name: "Back to the model" }).click();
  expect((await app.solution()).throughput).toEqual(before.throughput);
});

test("six tiers get their upgrades, servers and headroom @release", async ({ app, page, colleague }) => {
  await app.visit();
  await app.open(sample("everyday/six-tiers.json"));
  await ask(app, "Upgrades");
  await expect(page.getByTestId("upgrades")).toContainText(
    "The best upgrade is 10% less demand at app: it cuts",
  );
  await app.look("six-tiers-upgrades");

  await ask(app, "Sizing");
  await app.field("Longest response time").fill("0.5");
  await expect(page.getByTestId("sizing")).toContainText("At best, the response time of search is 0.581");
  await app.field("Longest response time").fill("1.1");
  await app.field("Highest utilization").fill("80%");
  await expect(page.getByTestId("sizing")).toContainText("It is proved", { timeout: 60_000 });
  await app.look("six-tiers-sizing");

  await ask(app, "Headroom");
  const room = /There is room for \d+ users in all, \d+% less than now.*Next to saturate is database/;
  await expect(page.getByTestId("headroom")).toContainText(room);
  await app.look("six-tiers-headroom");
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
  await page.getByRole("button", { name: "Find the servers it needs" }).click();
  await app.field("Highest utilization").fill("70%");
  await page.getByRole("button", { name: "Use these servers" }).click();
  expect((await app.solution()).utilization).toEqual([[0.625]]);
});

test("two what-ifs of a JMVA file draw a family of curves", async ({ app, page }) => {
  await app.visit();
  await app.open(sample("faults/two-what-ifs.jmva"), "grid.jmva");
  const sweep = page.getByTestId("sweep");
  await expect(sweep).toHaveAttribute("data-state", "done");
  await expect(sweep).toContainText("by servers at pool");
  const csv = await app.chartFile(sweep, "CSV");
  for (const throughput of [0.6, 15 / 19, 2 / 3, 54 / 55]) expect(csv).toContain(String(throughput));

  await app.open(sample("everyday/three-classes-four-tiers.json"));
  await app.showTab("What if");
  await app.field("Points").fill("8");
  await page.getByLabel("A curve for each").selectOption("servers");
  await app.field("Curves’ values").fill("2 4, 8");
  await expect(sweep).toHaveAttribute("data-state", "done", { timeout: 60_000 });
  await app.look("family");
  await app.field("Curves’ values").fill("2 2.5");
  await expect(sweep.getByRole("alert")).toContainText("whole");
});
