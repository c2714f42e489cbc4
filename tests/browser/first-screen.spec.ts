import { gzipSync } from "node:zlib";
import { STATIC_HOST, expect, test } from "./fixtures";

test.use(STATIC_HOST);

test("the first screen is a solved example that needs no scrolling", async ({ app, page }) => {
  await app.visit();
  await app.reaches("done");
  await expect(page.getByTestId("load-curve")).toHaveAttribute("data-state", "done");
  await app.look("first-screen");
  await expect(app.result.getByRole("heading")).toHaveText(/^The bottleneck is database, \d\d% busy$/);
  await expect(app.result).toContainText("Exact");
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollHeight)).toBe(800);
  await app.expectAccessible();
});

test("the first result needs under 1.2 MB of compressed downloads @release", async ({ app, host }) => {
  await app.visit();
  await app.reaches("done");
  const later = host.served.findIndex(({ path }) => path === "release.json");
  const first = later < 0 ? host.served : host.served.slice(0, later);
  const total = first.reduce((sum, { body }) => sum + gzipSync(body).length, 0);
  console.log(`The first result took ${total} bytes, gzipped, in ${first.length} requests.`);
  expect(first.filter(({ path }) => path.endsWith(".wasm"))).toHaveLength(1);
  expect(total).toBeLessThan(1_200_000);
});

test("the editor shows, and takes typing, before the engine has arrived", async ({ app, page, host }) => {
  const arrive = await app.visitWithoutEngine(host);
  await app.field("Name of class 1").fill("early");
  await app.field("Work of early at storage").fill("9 ms");
  await app.reaches("running");
  arrive();
  await app.reaches("done");
  await expect(page.getByRole("table", { name: "Results by class" })).toContainText("early");
  await app.field("Name of class 1").focus();
  await expect(app.field("Work of early at storage")).toHaveValue("0.009");
});

test("Back returns from a lesson that was chosen before the engine arrived", async ({ app, page, host }) => {
  const arrive = await app.visitWithoutEngine(host);
  await app.choose("Lessons", /^1\./);
  arrive();
  await expect(page.getByText("Lesson 1 of")).toBeVisible();
  await page.goBack();
  await expect(app.field("Name of the model")).toHaveValue("Web shop");
});

test("a power law that was chosen before the engine arrived gets its speeds", async ({ app, page, host }) => {
  const arrive = await app.visitWithoutEngine(host);
  await app.choose("More for station storage", /Replicas, speed/);
  await page.getByLabel("Speed curve", { exact: true }).selectOption("law");
  arrive();
  await expect(app.field("Total speed with 1, 2, … jobs present")).toHaveValue(/^1 +1\.41/);
});
