import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import { type App, expect, test } from "./fixtures";

/** Two jobs between demands of 1 and 2: the states (2, 0), (1, 1) and (0, 2) have weights 1, 2 and 4. */
const SEVENTHS = {
  time_unit: "s",
  classes: [{ name: "users", population: 2 }],
  stations: [
    { name: "cpu", demands: [1], power: [7, 14] },
    { name: "=disk", demands: [2] },
  ],
};

function ownCase(path: string): Buffer {
  return readFileSync(new URL(`../cases/${path}`, import.meta.url));
}

async function reaches(page: Page, id: string, state = "done"): Promise<void> {
  await expect(page.getByTestId(id)).toHaveAttribute("data-state", state);
}

async function show(app: App, model: object | Buffer, name?: string): Promise<void> {
  await app.visit();
  await app.open(model, name);
  await app.reaches("done");
  await app.showQueues();
}

function row(page: Page, table: string, index: number): Locator {
  return page.getByRole("table", { name: table }).locator("tbody tr").nth(index).locator("th, td");
}

async function chartValues(app: App, title: string): Promise<number[][]> {
  const chart = app.page.getByRole("figure", { name: title });
  const lines = (await app.chartFile(chart, "CSV")).trim().split(/\r?\n/).slice(1);
  return lines.map((line) => line.split(",").map(Number));
}

test("the figures are those of a network worked out by its definition", async ({ app, page }) => {
  await show(app, SEVENTHS);
  await reaches(page, "marginals");
  await app.field("Tail beyond").fill("1");
  const figures = "Figures of each distribution";
  await expect(row(page, figures, 0)).toHaveText([
    "cpu",
    "0.5714",
    "0.5306",
    "0",
    "2",
    "2",
    "0.1429",
    "10.00",
  ]);
  await expect(row(page, "Covariances", 0)).toHaveText(["cpu", "0.5306", "−0.5306"]);
  await expect(page.getByTestId("marginals")).toContainText("Exact");
  await expect(page.getByTestId("marginals")).toContainText("23.33 J");
  await expect(row(page, "Likeliest states", 1)).toHaveText(["2", "1", "1", "0.2857", "85.7%"]);

  await app.field("Tail beyond").fill("1.5");
  await expect(app.field("Tail beyond")).toHaveAttribute("aria-invalid", "true");
  await expect(row(page, figures, 0).nth(6)).toHaveText("–");

  await page.getByLabel("Station", { exact: true }).selectOption("cpu");
  const sevenths = async (): Promise<number[]> =>
    (await chartValues(app, "Requests at cpu")).map(([, p = NaN]) => Number((7 * p).toFixed(12)));
  expect(await sevenths()).toEqual([4, 2, 1]);
  await app.look("distribution-small");
  await page.getByText("At most n", { exact: true }).click();
  expect(await sevenths()).toEqual([4, 6, 7]);
  await page.getByText("More than n", { exact: true }).click();
  expect(await sevenths()).toEqual([3, 1, 0]);

  const file = await app.downloaded(() => page.getByTestId("joint-download").click());
  const [header, ...states] = file.trim().split(/\r?\n/);
  expect(header).toMatch(/^cpu,[^=].*disk.*,probability$/);
  expect(states.map((line) => line.slice(0, 9))).toEqual(["0,2,5.714", "1,1,2.857", "2,0,1.428"]);
});

test("two stations get a heat map, and the link shows the same", async ({ app, page, colleague }) => {
  await show(app, {
    classes: [{ name: "users", population: 24, think_time: 12 }],
    stations: [
      { name: "app server", demands: ["1.7"], servers: 2 },
      { name: "database", demands: [1] },
    ],
  });
  await reaches(page, "marginals");
  await page.getByLabel("Station", { exact: true }).selectOption("database");
  await page.getByLabel("Together with").selectOption("app server");
  await reaches(page, "pair");
  await reaches(page, "marginals");
  const title = "Requests at database and app server";
  const cells = await chartValues(app, title);
  expect(cells.reduce((sum, [, , p = NaN]) => sum + p, 0)).toBeCloseTo(1, 2);
  await app.look("distribution-pair");
  await page.getByLabel("Log scale").check();
  await page.getByText("More than n", { exact: true }).click();
  await app.look("distribution-log");
  await app.expectAccessible();

  await page.getByTestId("share").click();
  const other = await colleague(page.url());
  await reaches(other.page, "pair");
  await expect(other.page.getByRole("figure", { name: title })).toBeVisible();
  await expect(other.page.getByLabel("Log scale")).toBeChecked();
  await expect(other.page.getByRole("radio", { name: "More than n" })).toBeChecked();
});

test("open classes are labelled floating, and have no joint distribution", async ({ app, page }) => {
  await show(app, {
    classes: [{ name: "calls", arrival_rate: "0.5" }],
    stations: [
      { name: "desk", demands: [1] },
      { name: "files", demands: ["0.2"] },
    ],
  });
  await reaches(page, "marginals");
  await expect(page.getByTestId("marginals")).toContainText("Floating point");
  // A geometric distribution of ratio 1/2.
  await expect(row(page, "Figures of each distribution", 0)).toHaveText([
    "desk",
    "1.000",
    "2.000",
    "0",
    "4",
    "6",
    "0.01563",
  ]);
  await expect(page.getByTestId("joint")).toHaveCount(0);
  await page.getByLabel("Station", { exact: true }).selectOption("desk");
  await page.getByLabel("Together with").selectOption("files");
  await expect(page.getByTestId("pair")).toContainText("only for closed models");
});

test("a long joint distribution waits for a click, and can be cancelled", async ({ app, page }) => {
  // A minute of work, so it is not over before the click on Cancel.
  const stations = [1, 2].map((k) => ({ name: `s${k}`, demands: [k] }));
  await show(app, { classes: [{ name: "users", population: 3000, think_time: 3000 }], stations });
  await reaches(page, "joint", "waiting");
  await expect(page.getByTestId("joint")).toContainText(/takes about .* and .*B/);
  await page.getByTestId("joint-start").click();
  await expect(page.getByTestId("joint-cancel")).toBeVisible();
  await page.getByTestId("joint-cancel").click();
  await reaches(page, "joint", "waiting");
  await expect(page.getByTestId("joint")).toContainText("Cancelled");
  await app.open(SEVENTHS);
  await app.showQueues();
  await reaches(page, "joint");
});

test("millions of states are summarized @release", async ({ app, page }) => {
  await show(app, ownCase("papers/dac-5-nodes-100-jobs.qn"), "dac.qn");
  await reaches(page, "marginals");
  await expect(page.getByTestId("joint")).toHaveAttribute("data-state", /waiting|done/);
  if (await page.getByTestId("joint-start").isVisible()) await page.getByTestId("joint-start").click();
  await reaches(page, "joint");
  await expect(page.getByTestId("joint-download")).toContainText("4,598,126 states");
  await expect(page.getByRole("table", { name: "Likeliest states" }).locator("tbody tr")).toHaveCount(10);
});
