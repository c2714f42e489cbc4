// The main flows in a stock Firefox, which Playwright cannot drive but Puppeteer can.

import { type Page, launch } from "puppeteer-core";
import { expect, test } from "./fixtures";
import { fragment } from "./fragment";
import { LONG, TINY } from "./models";

test.skip(!process.env.FIREFOX, "FIREFOX names no browser");
test.use({ hosting: "static" });

/** The result's state and text. A page that is reloading has neither. */
const result = (page: Page): Promise<string> =>
  page
    .$eval(
      "[data-testid=result]",
      (element) => `${element.getAttribute("data-state") ?? ""}: ${element.textContent}`,
    )
    .catch(() => "");

for (const [engine, workers] of [
  ["threads", "2"],
  ["plain @release", "1"],
] as const) {
  test(`Firefox edits, shares, cancels and solves again: ${engine}`, async ({ host }) => {
    const extraPrefsFirefox = { "dom.serviceWorkers.enabled": engine === "threads" };
    const browser = await launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX,
      extraPrefsFirefox,
      timeout: 0,
    });
    try {
      const page = await browser.newPage();
      page.setDefaultTimeout(0);
      const visit = (address: string): Promise<unknown> =>
        page.evaluate((to) => void setTimeout(() => location.assign(to)), address);
      const shows = (pattern: RegExp): Promise<void> => expect.poll(() => result(page)).toMatch(pattern);
      const url = `${host.url}?threads=2`;
      await page.setViewport({ width: 1280, height: 800 });
      await visit(url + fragment({ model: TINY }));
      await shows(/^done: The bottleneck is disk, 86% busy/);
      // A Firefox that has just started may be too slow with the service worker, and the page then asks for a reload.
      if ((await result(page)).includes("a reload may help"))
        await page.evaluate(() => void setTimeout(() => location.reload()));
      const solved = `[data-testid=result][data-state=done][data-threads="${workers}"]`;
      await expect.poll(() => page.$$(solved).catch(() => [])).toHaveLength(1);

      await page.type('[aria-label="Servers of disk"]', "2");
      await shows(/^done: .*0\.6000/);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/firefox.png` });
      const link = await page.evaluate(() => location.href);

      await visit(url + fragment({ model: LONG, network: { method: "vertex" } }));
      await shows(/^waiting: /);
      await page.locator("[data-testid=solve]").click();
      await page.locator("[data-testid=cancel]").click();
      await shows(/^waiting: .*(Cancelled|Solve exactly)/);

      await visit(link);
      await shows(/^done: .*0\.6000/);
    } finally {
      await browser.close();
    }
  });
}
