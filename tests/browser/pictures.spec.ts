// The diagram and the charts say what is so.

import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { type App, expect, test } from "./fixtures";

const station = (app: App, name: string): Locator =>
  app.page.getByRole("button", { name: new RegExp(`^${name}: `) });

/** The jobs drawn in a station's buffer. */
const buffered = (station: Locator): Promise<number> =>
  station
    .locator(".job")
    .evaluateAll((slots) => slots.reduce((sum, slot) => sum + Number(slot.getAttribute("opacity")), 0));

test("only waiting jobs are in a buffer", async ({ app }) => {
  await app.visit();
  await app.open(await readFile("tests/cases/faults/six-tiers.json"));
  await expect(station(app, "app")).toHaveAccessibleName(/65% busy, 41\.9 requests on average/);
  expect(await buffered(station(app, "app"))).toBeLessThan(0.1);
  // M/M/2 at a load of 3/4 has 27/14 jobs waiting.
  await app.open({
    classes: [{ arrival_rate: 1.5 }],
    stations: [{ name: "desk", demands: [1], servers: 2 }],
  });
  await app.reaches("done");
  expect(await buffered(station(app, "desk"))).toBeCloseTo(27 / 14, 9);
});

test("without routing, the diagram runs from left to right in the stations' order", async ({ app, page }) => {
  await app.visit();
  await app.choose("Examples", /Six tiers/);
  await expect(station(app, "search index")).toBeVisible();
  const boxes = await Promise.all(
    (await page.locator(".diagram .target").all()).map((one) => one.boundingBox()),
  );
  expect(boxes).toHaveLength(6);
  expect(new Set(boxes.map((box) => box?.y)).size).toBe(1);
  const lefts = boxes.map((box) => box?.x ?? NaN);
  expect(lefts).toEqual(lefts.toSorted((a, b) => a - b));
});

test("the diagram follows the routing", async ({ app, page }) => {
  await app.visit();
  await app.choose("Examples", /Central server/);
  await app.reaches("done");
  const [processor, fast, slow] = await Promise.all(
    ["processor", "fast disk", "slow disk"].map(
      async (name) => (await station(app, name).boundingBox())?.x ?? NaN,
    ),
  );
  expect(fast).toBeGreaterThan((processor ?? NaN) + 100);
  expect(slow).toBeCloseTo(fast ?? NaN, 0);
  await expect(page.locator(".diagram .wire title")).toHaveText([
    "start → processor",
    "processor → end",
    "processor → fast disk",
    "processor → slow disk",
    "fast disk → processor",
    "slow disk → processor",
  ]);
  await expect(page.locator(".diagram .chance")).toHaveText(["0.05", "0.65", "0.3"]);
  await app.look("central-server");

  await app.open(await readFile("tests/cases/faults/closed-routing.json"));
  await expect(app.field("From station 1 to end")).toHaveValue("0.2");
  expect((await app.solution()).throughput[0]).toBeCloseTo(0.557476, 6);
});

test("a station keeps its colour in every tab, and the two bounds differ", async ({ app, page }) => {
  const key = (name: string): Locator =>
    app.result.locator(".plot text", { hasText: name }).first().locator("xpath=preceding-sibling::*[1]");
  const ink = (name: string): Promise<string | null> =>
    key(name).evaluate((shape) => shape.getAttribute(shape.tagName === "polyline" ? "stroke" : "fill"));
  await app.visit();
  await app.reaches("done");
  expect(await ink("database")).toBe("var(--series-2)");
  const green = "rgb(0, 158, 115)";
  await expect(app.result.getByRole("heading").locator("em")).toHaveCSS("text-decoration-color", green);
  await expect(station(app, "database").locator(".load")).toHaveCSS("stroke", green);
  await expect(page.getByRole("row", { name: /^database \d+\.\d%/ }).locator(".meter > span")).toHaveCSS(
    "background-color",
    green,
  );
  await app.showTab("What if");
  await expect(page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
  await app.look("bounds");
  const stroke = async (name: string): Promise<string | null> => key(name).getAttribute("stroke-width");
  expect(await stroke("Upper bound")).not.toBe(await stroke("Lower bound"));
  await page.getByRole("combobox", { name: "Plot", exact: true }).selectOption("utilization");
  await expect.poll(() => ink("database")).toBe("var(--series-2)");
  await app.showQueues();
  await expect.poll(() => ink("database")).toBe("var(--series-2)");
});
