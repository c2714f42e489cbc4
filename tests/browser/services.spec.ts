// Replicas, outside calls, pools and parallel calls in the editor and the diagram, and the slider for the load.

import type { Locator } from "@playwright/test";
import { type App, expect, test } from "./fixtures";

const headline = (app: App): Locator => app.result.getByRole("heading", { level: 2 });

test.beforeEach(({ app }) => app.visit());

test("each model that New offers is solved at once", async ({ app }) => {
  for (const [title, verdict] of [
    [/Web service/, /^The bottleneck is pods, 6[23]% busy$/],
    [/Call centre/, /^The bottleneck is agents, 80% busy$/],
    [/Blank/, /^The bottlenecks are station 1 and station 2/],
  ] as const) {
    await app.choose("New", title);
    await expect(headline(app)).toHaveText(verdict);
    await app.reaches("done");
    await app.look(`new-${title.source}`);
  }
});

test("a new station asks for what matters, and replicas share the load", async ({ app, page }) => {
  await app.open({
    time_unit: "s",
    classes: [{ name: "requests", arrival_rate: 100 }],
    stations: [{ name: "proxy", demands: ["0.001"] }],
  });
  await app.choose("Add station", /^Replicas/);
  await expect(app.field("Replicas of pods")).toBeFocused();
  await app.field("Servers of pods").fill("4");
  await app.field("Work of requests at pods").fill("30 ms");
  await expect(headline(app)).toHaveText("The bottleneck is pods, 25% busy");

  await app.choose("Add station", /^Outside call/);
  await expect(page.getByLabel("How much the time of call varies")).toBeFocused();
  await app.field("Work of requests at call").fill("200 ms");
  expect((await app.solution()).residence_time[2]).toEqual([0.2]);
});

test("a pool follows its station's name, and is named when it holds requests back", async ({ app, page }) => {
  await app.choose("New", /Web service/);
  await app.field("Name of station 3").fill("");
  await app.field("Name of station 3").pressSequentially("pods of others");
  await page.getByRole("button", { name: /^Stations in connections/ }).click();
  await page.getByRole("checkbox", { name: "pods of others" }).check();
  await page.keyboard.press("Escape");
  await expect(headline(app)).toHaveText(/^The pool connections is overloaded/);
  await app.field("Name of station 2").fill("db");
  await app.field("Size of connections").fill("13");
  await expect(headline(app)).toHaveText(/^The bottleneck is the pool connections, 8\d% busy$/);
  await expect(page.locator(".diagram .pool .station")).toHaveCount(2);
  await app.look("pool");
  await app.expectAccessible();

  await app.field("Size of connections").fill("0");
  await expect(app.field("Size of connections")).toHaveAttribute("aria-invalid", "true");
  await page.getByRole("button", { name: "Remove connections" }).click();
  expect((await app.solution()).accuracy).toBe("exact");
});

test("parallel calls take as long as the slowest", async ({ app, page }) => {
  const call = (name: string, time: number): object => ({
    name,
    demands: [time],
    servers: "infinite",
    variability: 0,
  });
  await app.open({
    classes: [{ name: "requests", arrival_rate: 1 }],
    stations: [call("a", 1), call("b", 2), call("c", 4)],
  });
  await app.choose("Add station", /^Parallel calls/);
  await expect(page.locator(".diagram .fork .station")).toHaveCount(2);
  expect((await app.solution()).response_time[0]).toBeCloseTo(5, 6);
  await app.look("fork");
  await page.getByRole("button", { name: "Add a branch" }).click();
  expect((await app.solution()).response_time[0]).toBeCloseTo(4, 6);
});

test("the waits of a call centre are exact, and callers who give up reach the headline", async ({
  app,
  page,
}) => {
  await app.choose("New", /Call centre/);
  await app.showTab("Distributions");
  await page.getByRole("radio", { name: "Waiting" }).check();
  await app.field("Limit (min)").fill("0");
  // Erlang C for 8 erlangs on 10 agents is 0.40918.
  await expect(page.getByRole("table", { name: "Waits by class" })).toContainText("59.1%");
  await expect(page.getByTestId("response-times")).toContainText("Exact, by Erlang C");
  await app.look("waits");
  await app.field("Timeout at agents").fill("30 s");
  await expect(headline(app)).toHaveText(/and \d+\.\d% of the requests are lost$/);
});

test("the slider scales the load, into an overload and back, and travels in the link", async ({
  app,
  page,
  colleague,
}) => {
  await app.open({
    classes: [{ name: "calls", arrival_rate: 1 }],
    stations: [{ name: "desk", demands: [0.5] }],
  });
  const curve = page.getByTestId("load-curve");
  await expect(curve).toHaveAttribute("data-state", "done");
  const rows = (await app.chartFile(curve, "CSV")).trim().split("\n").slice(2);
  expect(rows).toHaveLength(20);
  for (const [factor = NaN, time = NaN] of rows.map((row) => row.split(",").map(Number))) {
    expect(time * (2 - factor)).toBeCloseTo(1, 2);
  }

  const slider = page.getByRole("slider", { name: "Load" });
  await slider.fill("1.5");
  await expect(headline(app)).toHaveText("The bottleneck is desk, 75% busy");
  await expect(page.getByRole("button", { name: /^desk: 75% busy/ })).toBeVisible();
  await expect(curve).toContainText("1.5×");
  expect((await app.solution()).response_time).toEqual([2]);
  await expect(app.field("Arrivals of calls")).toHaveValue("1");
  expect((await (await colleague(page.url())).solution()).response_time).toEqual([2]);

  await slider.press("End");
  await expect(headline(app)).toHaveText("desk is overloaded, at 150% of its capacity");
  await page.getByRole("button", { name: "Back to today’s load" }).click();
  expect((await app.solution()).response_time).toEqual([1]);
});
