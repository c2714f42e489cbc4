import { readFile } from "node:fs/promises";
import type { FiniteAnalysis } from "../../www/src/engine/types";
import { type App, expect, test } from "./fixtures";

const analysis = (app: App): Promise<FiniteAnalysis> => app.solution();

test.beforeEach(async ({ app }) => {
  await app.visit();
  await app.showView("Finite queues");
});

test("it opens on the paper's example, with its assumption and three sweeps", async ({ app, page }) => {
  expect((await analysis(app)).variance_of_average).toBeCloseTo(0.566658809121552, 12);
  await expect(app.result).toContainText("takes the queues as independent");
  await expect(app.result).not.toContainText("doubtful");
  for (const parameter of ["arrival rate", "capacity", "service rate"]) {
    await expect(
      page.getByRole("figure", { name: `Variance by ${parameter}` }).locator(".plot svg"),
    ).toBeVisible();
  }
  await app.look("finite");
  await app.expectAccessible();
});

test("edits show their faults and warnings, and travel in the link", async ({ app, page, colleague }) => {
  await app.field("Probability of fast").fill("0.7");
  await app.reaches("error");
  await expect(app.result).toContainText("add up to 0.925, not 1");
  await expect(app.field("Probability of slow")).toHaveAttribute("aria-invalid", "true");
  await app.look("finite-error");
  await app.field("Exit probability").fill("0");
  await expect(app.result).toContainText("Exit probability: is 0");
  await expect(page.locator("main")).not.toContainText("exit_probability");
  await app.field("Exit probability").fill("20%");

  await page.getByRole("button", { name: "Add a queue" }).click();
  await app.field("Probability of queue 3").fill("3/40");
  await app.field("Arrival rate").fill("12");
  const own = await analysis(app);
  expect(own.queues.map(({ load }) => load)).toEqual([1.4, 0.15, 0.45]);
  await expect(app.result).toContainText("the independence assumption is doubtful");
  expect(await analysis(await colleague(page.url()))).toEqual(own);
});

test("files open with every digit, and a capacity of a million plots", async ({ app }) => {
  const file = await readFile("tests/cases/finite/load-next-to-one.json", "utf8");
  await app.open(file.replace('"1.000000000001"', "1.00000000000000000001"));
  await expect(app.field("Arrival rate")).toHaveValue("1.00000000000000000001");
  expect((await analysis(app)).queues.map(({ mean }) => mean)).toEqual([10]);
  await app.open({ arrival_rate: 1 });
  await expect(app.page.getByRole("alert")).toContainText("exit_probability: is missing");

  await app.choose("Examples", /Room for a million/);
  const [under, over] = (await analysis(app)).queues;
  expect((under?.mean ?? 0) + (over?.mean ?? 0)).toBeCloseTo(1e6, 0);
  await app.look("finite-million");
});
