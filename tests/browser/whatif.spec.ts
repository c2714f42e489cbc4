import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { type App, expect, test } from "./fixtures";

/** Its knee is at (9 + 1 + 0.5) / 1 users. */
const TERMINALS = {
  time_unit: "s",
  classes: [{ name: "users", population: 8, think_time: 9 }],
  stations: [
    { name: "disk", demands: [1] },
    { name: "cpu", demands: [0.5] },
  ],
};

const CALLS = {
  classes: [{ name: "calls", arrival_rate: 2.5 }],
  stations: [{ name: "desk", demands: [1], servers: 3 }],
};

function select(app: App, name: string): Locator {
  return app.page.getByRole("combobox", { name, exact: true });
}

async function whatIf(app: App, model: object): Promise<void> {
  await app.visit();
  await app.open(model);
  await app.reaches("done");
  await app.showTab("What if");
}

/** The finished sweep's data, with its header. */
async function table(app: App): Promise<string[][]> {
  const sweep = app.page.getByTestId("sweep");
  await expect(sweep).toHaveAttribute("data-state", "done");
  const csv = await app.chartFile(sweep, "CSV");
  return csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
}

test("a population sweep shows its bounds and knee, and travels in the link", async ({
  app,
  page,
  colleague,
}) => {
  await whatIf(app, TERMINALS);
  await app.field("To").fill("30");
  await select(app, "Plot").selectOption({ label: "Response time" });
  const rows = await table(app);
  expect(rows[0]?.slice(2)).toEqual(["Upper bound", "Lower bound", "Balanced upper", "Balanced lower"]);
  expect(rows[1]).toEqual(["1", "1.5", "1.5", "1.5", "1.5", "1.5"]);
  expect(rows.at(-1)?.slice(2, 4)).toEqual(["45", "21"]);
  expect(Number(rows[8]?.[1])).toBe((await app.solution()).response_time[0]);
  await expect(page.getByTestId("sweep")).toContainText("knee, 10.5");
  await expect(page.getByTestId("sweep").locator(".badge")).toHaveText("Exact");
  await app.look("whatif-population");
  await app.expectAccessible();
  expect(await table(await colleague(page.url()))).toEqual(rows);
});

test("saturated points are named, and a bad range is marked in its field", async ({ app, page }) => {
  await whatIf(app, { ...CALLS, stations: [{ name: "desk", demands: [0.25] }] });
  await app.field("From").fill("2");
  await app.field("To").fill("5");
  await app.field("Points").fill("4");
  // With only arrivals, the first plot is the response time. M/M/1: 1 / (4 − rate).
  expect((await table(app)).slice(1)).toEqual([
    ["2", "0.5"],
    ["3", "1"],
    ["4", ""],
    ["5", ""],
  ]);
  await expect(page.getByText(/No solution at 2 points from 4 to 5.*"desk" is saturated/)).toBeVisible();
  await app.field("To").fill("1,000");
  await expect(app.field("To")).toHaveAccessibleDescription(/ambiguous/);
  await expect(page.getByTestId("sweep").locator(".stale")).toBeVisible();
  await app.look("whatif-error");
});

test("every parameter and measure of a mixed model can be plotted", async ({ app, page }) => {
  await app.visit();
  await app.open(await readFile("tests/fixtures/v1/shop.json"));
  expect((await table(app)).map(([value]) => value)).toEqual(["Think time of browse (s)", "1", "2", "2.5"]);
  await select(app, "Plot").selectOption({ label: "Power" });
  expect(Number((await table(app))[1]?.[1])).toBeGreaterThan(40);
  await expect(page.getByTestId("sweep").locator(".badge")).toHaveText("Floating point");
  await select(app, "Plot").selectOption({ label: "Share busy" });
  await select(app, "Saved with the model").selectOption({ label: "Something else…" });
  for (const [label, axis] of [
    ["All users", /population|users/i],
    ["Mix of users", /Share/],
    ["Think time", /Think time/],
    ["Arrivals", /Arrival/],
    ["Servers", /Servers/],
    ["Work", /Work/],
  ] as const) {
    await select(app, "Vary").selectOption({ label });
    await app.field("Points").fill("3");
    const rows = await table(app);
    expect(rows[0]?.[0]).toMatch(axis);
    expect(rows[0]?.slice(1)).toEqual(["web", "disk", "cpu"]);
    expect(rows.slice(1).filter((row) => Number(row[1]) > 0)).toHaveLength(3);
  }
  await app.look("whatif-mixed");
  await expect(page.getByTestId("sweep").getByRole("alert")).toHaveCount(0);
});

test("a JMVA file opens at its what-ifs", async ({ app }) => {
  await app.visit();
  await app.open(await readFile("tests/fixtures/variables.jmva"), "clerks.jmva");
  expect((await table(app)).map(([value]) => value)).toEqual(expect.arrayContaining(["7", "14", "21"]));
  await select(app, "Saved with the model").selectOption({ label: "Work of clerks at pool, 2 values" });
  expect((await table(app)).map(([value]) => value)).toEqual(["Work of clerks at pool", "1", "2"]);
});

test("a long sweep waits for a click, shows points as they come, and can be stopped", async ({
  app,
  page,
}) => {
  const classes = [1, 2, 3].map((r) => ({ population: 300, think_time: r }));
  const stations = [2, 3, 5].map((k) => ({ demands: [k, 7 - k, k * k] }));
  const what_if = [
    { parameter: "think_time", class: 0, values: Array.from({ length: 10_000 }, (_, i) => i + 1) },
  ];
  await app.visit();
  await app.open({ classes, stations, what_if });
  const sweep = page.getByTestId("sweep");
  await expect(sweep).toHaveAttribute("data-state", "waiting");
  await app.look("whatif-waiting");
  await sweep.getByRole("button", { name: "Run the sweep" }).click();
  await expect(sweep.locator(".badge")).toHaveText(/Exact|Good to \d+ digits/);
  await sweep.getByRole("button", { name: "Cancel" }).click();
  await expect(sweep).toContainText("Cancelled.");
  await expect(sweep.getByRole("figure")).toBeVisible();
});

test("goal seek works by keyboard, and its answer can go into the model", async ({
  app,
  page,
  colleague,
}) => {
  await whatIf(app, CALLS);
  await page.getByRole("button", { name: /^Find where/ }).press("Enter");
  await expect(page.getByText("Type a target")).toBeVisible();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.type("1.2");
  // M/M/c with 2.5 Erlangs: the response times with 4 and 5 servers are 1.21 and 1.05.
  const finding = "It takes 5 servers at desk to keep the response time at or under 1.2.";
  await expect(page.getByText(finding)).toBeVisible();
  await app.look("whatif-goal");
  await app.expectAccessible();
  await expect((await colleague(page.url())).page.getByText(finding)).toBeVisible();
  await app.field("At most").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Use 5 in the model" })).toBeHidden();
  expect((await app.solution()).utilization).toEqual([[0.5]]);
});

test("goal seek finds the most users under a utilization", async ({ app, page }) => {
  await whatIf(app, TERMINALS);
  await select(app, "Plot").selectOption({ label: "Share busy" });
  const users = (await table(app)).slice(1).filter((row) => Number(row[1]) <= 0.8).length;
  await page.getByRole("button", { name: /^Find where/ }).click();
  await select(app, "Keep").selectOption({ label: "Share busy" });
  await app.field("At most").fill("80%");
  await expect(page.getByText(`There is room for ${users} users`)).toBeVisible();
  await app.look("whatif-users");
});

test("two what-ifs of a JMVA file draw a family of curves", async ({ app, page }) => {
  await app.visit();
  await app.open(await readFile("tests/cases/faults/two-what-ifs.jmva"), "grid.jmva");
  const sweep = page.getByTestId("sweep");
  await expect(sweep).toHaveAttribute("data-state", "done");
  await expect(sweep).toContainText("by servers at pool");
  const csv = await app.chartFile(sweep, "CSV");
  for (const throughput of [0.6, 15 / 19, 2 / 3, 54 / 55]) expect(csv).toContain(String(throughput));

  await app.open(await readFile("tests/cases/everyday/three-classes-four-tiers.json"));
  await app.showTab("What if");
  await app.field("Points").fill("8");
  await page.getByLabel("A curve for each").selectOption("servers");
  await app.field("Curves’ values").fill("2 4, 8");
  await expect(sweep).toHaveAttribute("data-state", "done");
  await app.look("family");
  await app.field("Curves’ values").fill("2 2.5");
  await expect(sweep.getByRole("alert")).toContainText("whole");
});
