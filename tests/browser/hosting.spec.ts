// The page in hard places: offline, on a host that fails, in a frame, and on paper.

import type { Page } from "@playwright/test";
import { STATIC_HOST, expect, test } from "./fixtures";
import type { Host } from "./host";
import { TINY } from "./models";

test.use(STATIC_HOST);

const isKept = (page: Page): Promise<boolean> =>
  page.evaluate(async () => (await caches.match("./")) !== undefined);

test("it works offline after the first visit, views not yet seen included", async ({ app, page, host }) => {
  await app.visit();
  await expect.poll(() => isKept(page)).toBe(true);
  host.close();
  await page.reload();
  await app.open(TINY);
  expect((await app.solution()).g).toBe("7");
  await expect(app.result).not.toContainText("One thread");
  await app.choose("Lessons", /Little/);
  await expect(page.getByRole("region", { name: "Lesson" })).toBeVisible();
});

const LOGIN = { status: 200, body: "<html>Please log in</html>" };
const FOR_A_YEAR = { "Cache-Control": "max-age=31536000" };

for (const [name, answer] of Object.entries<ReturnType<Host["intercept"]>>({
  "another page": { ...LOGIN, headers: FOR_A_YEAR },
  "a redirect": { status: 301, headers: { ...FOR_A_YEAR, Location: "../login" } },
  "half a script": {
    status: 200,
    headers: { ...FOR_A_YEAR, "Content-Type": "text/javascript" },
    body: "import{",
  },
})) {
  test(`${name} in a script's place does no lasting harm`, async ({ app, page, host }) => {
    host.intercept = (path) =>
      path === "login" ? LOGIN : path.startsWith("assets/start-") ? answer : undefined;
    await page.goto(host.url, { waitUntil: "commit" });
    await expect(page.getByRole("alert")).toContainText("could not start");
    host.intercept = () => undefined;
    await page.reload();
    await app.reaches("done");
  });
}

test("the copy is kept without the folder's address, and outlasts a failing host", async ({
  app,
  page,
  host,
}) => {
  host.intercept = (path) => (path === "" ? LOGIN : undefined);
  await app.visit("index.html");
  await expect.poll(() => isKept(page)).toBe(true);
  host.intercept = () => ({ status: 503, body: "Down for maintenance" });
  await page.reload();
  await app.reaches("done");
  await app.open(TINY);
  expect((await app.solution()).g).toBe("7");
});

test("hard reloads keep the threads, and the console stays quiet", async ({ app, page }) => {
  const warnings: string[] = [];
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  const devtools = await page.context().newCDPSession(page);
  await app.visit("?threads=2");
  await app.reaches("done");
  for (let reloads = 0; reloads < 2; reloads++) {
    await Promise.all([
      page.waitForEvent("domcontentloaded"),
      devtools.send("Page.reload", { ignoreCache: true }),
    ]);
    await app.reaches("done");
    await expect(app.result).toHaveAttribute("data-threads", "2");
  }
  expect(warnings).toEqual([]);
});

test("a new release is offered, and a reload brings it", async ({ app, page, host }) => {
  await app.visit();
  await expect.poll(() => isKept(page)).toBe(true);
  host.rewrite = (path, body) => {
    if (path === "release.json") return '["assets/newer.js"]';
    return path === "index.html" ? body?.toString().replace('lang="en"', 'lang="en-GB"') : body;
  };
  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await page.getByRole("button", { name: "Reload" }).click();
  await expect(page.locator("html")).toHaveAttribute("lang", "en-GB");
  await app.reaches("done");
});

test("it works in a course page's frame @release", async ({ page, host }) => {
  host.rewrite = (path, body) =>
    path === "week.html" ? '<iframe src="./" width="900" height="700"></iframe>' : body;
  await page.goto(`${host.url}week.html`);
  const result = page.frameLocator("iframe").getByTestId("result");
  await expect(result).toHaveAttribute("data-state", "done");
  await expect(result).toContainText("inside another page's frame");
});

test("it prints in light colours, without its controls", async ({ app, page }) => {
  await app.visit();
  await app.reaches("done");
  await page.getByRole("button", { name: /light and dark/ }).click();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(15, 19, 24)");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(255, 255, 255)");
  await expect(page.getByTestId("share")).toBeHidden();
  await expect(page.getByRole("table", { name: "Results by class" })).toBeVisible();
  if (process.env.SCREENSHOTS) await page.pdf({ path: `${process.env.SCREENSHOTS}/print.pdf` });
});

test("the security policy stops inline scripts", async ({ page, host }) => {
  host.rewrite = (path, body) =>
    path === "index.html"
      ? body?.toString().replace("<body>", "<body><script>window.name = 'ran'</script>")
      : body;
  await page.goto(host.url, { waitUntil: "commit" });
  await expect(page.getByTestId("share")).toBeVisible();
  expect(await page.evaluate(() => window.name)).toBe("");
});
