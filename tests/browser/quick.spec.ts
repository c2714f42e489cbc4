// Answers with a known error: they come first, and everything works on them.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Solution } from "../../www/src/engine/types";
import { certain, trusted } from "../../www/src/format";
import { type App, expect, test } from "./fixtures";
import { TINY } from "./models";

const everyday = (name: string): Promise<Buffer> =>
  readFile(join(import.meta.dirname, "../cases/everyday", name));

async function expectRight(solution: Solution, name: string): Promise<void> {
  const { throughput } = JSON.parse(String(await everyday(`${name}.expected.json`))) as Solution;
  throughput.forEach((value, r) => expect((solution.throughput[r] ?? 0) / value).toBeCloseTo(1, 8));
}

const digits = async (app: App): Promise<number> => Number(await app.result.getAttribute("data-digits"));

test("the six-tier example is a full answer", async ({ app, page }) => {
  await app.visit();
  await app.choose("Examples", /Six tiers/);
  await expect(app.result).toContainText("The bottleneck is database");
  await expectRight(await app.solution(), "six-tiers");
  expect(await digits(app)).toBeGreaterThanOrEqual(8);
  await expect(app.result).toContainText(`Good to ${await digits(app)} digits`);
  await app.look("six-tiers");

  await app.showQueues();
  await expect(page.getByTestId("marginals")).toHaveAttribute("data-state", "done");
  await expect(page.getByTestId("marginals")).toHaveAttribute("data-method", "contour");
  await app.look("six-tiers-distributions");

  await app.showTab("What if");
  await expect(page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
  await expect(page.getByTestId("sweep")).toContainText("Good to 4 digits");
  await app.look("six-tiers-sweep");
});

test("the exact answer waits behind its cost, and the quick one can be used", async ({ app, page }) => {
  await app.visit("?threads=1");
  await app.open(await everyday("one-queue-75000-users.json"));
  await app.reaches("waiting");
  expect(await digits(app)).toBeGreaterThanOrEqual(8);
  await expect(page.getByTestId("solve")).toHaveText(/^Solve exactly: about \d+ s and/);
  const saved = await app.downloaded(() => page.getByTestId("download-results").click());
  await expectRight(JSON.parse(saved) as Solution, "one-queue-75000-users");
  await app.look("exact-on-offer");

  await page.getByRole("button", { name: "Pin" }).click();
  await expect(app.result.getByText("same").first()).toBeVisible();
  await app.open(TINY);
  await expect(app.result).toHaveAttribute("data-digits", "15");
  await app.field("Work of users at disk").fill("x");
  await expect(app.result).not.toHaveAttribute("data-digits");
});

test("a panel does not wait for the exact solve that follows @release", async ({ app }) => {
  await app.visit("?threads=1");
  // The panel is fetched beforehand.
  await app.showTab("What if");
  await expect(app.page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
  const wasSweptFirst = await app.watchFor(
    "[data-state=running] [data-testid=sweep][data-state=done]",
    "Good to",
  );
  // A model with a what-if opens at its sweep.
  const what_if = [{ parameter: "think_time", class: 0, values: [20_000, 30_000, 40_000] }];
  await app.open({ ...TINY, classes: [{ name: "users", population: 16_000, think_time: 30_000 }], what_if });
  await expect(app.result).toHaveAttribute("data-digits", "15");
  expect(await wasSweptFirst()).toBe(true);
});

test("no digit is shown that the error leaves in doubt", () => {
  expect(trusted(1.23456, 1e-9)).toBe("1.235");
  expect(trusted(1.23456, 0.002)).toBe("1.23");
  expect(trusted(1_234_567, 300)).toBe("1,235,000");
  expect(trusted(3e-12, 1e-9)).toBe("<1×10⁻⁸");
  expect(certain(3e-12, 1e-9).rounded).toBe(0);
  expect(certain(0.25, 0).rounded).toBe(0.25);
});
