// The steps of docs/tutorial.md. With SCREENSHOTS, its pictures are "tutorial-fit" and "tutorial-plan".

import { readFileSync } from "node:fs";
import { expect, stopEngineClock, test } from "./fixtures";

const FILES = ["locust_stats_history.csv", "pidstat.txt"];

test("from two dropped files to a saved report, within 6 actions", async ({ app, page, host }) => {
  stopEngineClock(host);
  await app.visit();
  await app.drop(Object.fromEntries(FILES.map((name) => [name, readFileSync(`examples/${name}`)])));
  await expect(page.getByTestId("fit")).toHaveAttribute("data-state", "done");
  await app.look("tutorial-fit");
  await page.getByRole("button", { name: "Make it the model" }).click();
  await app.showTab("Plan");
  await app.field("Limit").fill("200 ms");
  await app.field("Times today’s load").fill("3");
  const html = await app.downloaded(() => page.getByTestId("save-report").click());
  await app.look("tutorial-plan");

  const reader = await page.context().newPage();
  await reader.setContent(html);
  // The test itself met the limit with 45 users, and missed it with 90.
  await expect(reader.locator(".lead")).toHaveText([
    /^There is room for about [5-7]\d users/,
    /^Run [67] servers at shop/,
    /^The best upgrade is one more server at shop/,
  ]);
  await expect(reader.locator("body")).toContainText("3 times the measured peak of 130 users");
  await expect(reader.getByRole("heading", { level: 2 })).toHaveText([
    "Conclusion",
    "The model’s results",
    "Against the measurements",
    "Assumptions and accuracy",
    "The model",
    "Its link",
  ]);
  await expect(reader.getByRole("figure", { name: /measured and by the model/ })).toHaveCount(2);
});

test("the measurements stay with the model, in its link and its sweeps", async ({ app, page, colleague }) => {
  await app.visit();
  await app.choose("New", /A load test’s files/);
  await page.getByRole("button", { name: "Try a recorded load test" }).click();
  await page.getByRole("button", { name: "Make it the model" }).click();
  await app.reaches("done");
  await app.look("fitted");
  const other = await colleague(page.url());
  await expect(other.page.getByTestId("check")).toContainText("at all 6 levels of load");
  await other.showTab("What if");
  await expect(other.page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
  const csv = await other.chartFile(other.page.getByTestId("sweep"), "CSV");
  expect(csv).toMatch(/^Users[^\n]*,measured,/);
  expect(csv).toMatch(/\n130,[^,]*,108\.75,/);
});
