import { gzipSync } from "node:zlib";
import { expect, test } from "./fixtures";

test("the first screen is a solved example that needs no scrolling", async ({ app, page }) => {
  await app.visit();
  await app.reaches("done");
  await app.look("first-screen");
  await expect(app.result.getByRole("heading")).toHaveText(/^The bottleneck is database, \d\d% busy$/);
  await expect(app.result).toContainText("Exact");
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(800);
  await app.expectAccessible();
});

test("the first result needs under 600 KB of compressed downloads @release", async ({ app, host }) => {
  await app.visit();
  await app.reaches("done");
  const later = host.served.findIndex(({ path }) => path === "release.json");
  const first = later < 0 ? host.served : host.served.slice(0, later);
  const total = first.reduce((sum, { body }) => sum + gzipSync(body).length, 0);
  console.log(`The first result took ${total} bytes, gzipped, in ${first.length} requests.`);
  expect(first.filter(({ path }) => path.endsWith(".wasm"))).toHaveLength(1);
  expect(total).toBeLessThan(600_000);
});
