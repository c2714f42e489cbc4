import { STATIC_HOST, expect, test } from "./fixtures";
import { fragment } from "./fragment";
import { TINY } from "./models";

// A link has to survive the reload of a first visit.
test.use(STATIC_HOST);

test("a version 1 link opens with its settings", async ({ app }) => {
  await app.visit(fragment({ model: TINY, view: "network", network: { method: "convolution" } }));
  expect(await app.solution()).toMatchObject({ g: "7", method: "convolution" });
});

test("Share copies the link, without this computer's number of workers", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.visit("?threads=1");
  await page.getByTestId("share").click();
  await expect(page.getByText("Link copied.")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    page.url().replace("?threads=1", ""),
  );
});

test("a damaged link says so, and the screen is kept", async ({ app, page }) => {
  const sound = fragment({ model: TINY });
  await app.visit(sound.slice(0, -5));
  await expect(app.result.getByRole("alert")).toContainText("damaged");
  await app.open(TINY);
  for (const [link, cause] of [
    [sound.replace("v1", "v9"), /newer exaq/],
    [fragment(" ".repeat(50 << 20)), /1 MB/],
    [fragment({ model: { ...TINY, stations: [{ demands: [] }] } }), /one number for each class/],
    [fragment("null"), /is missing/],
  ] as const) {
    await page.goto(app.url + link);
    await expect(app.result.getByRole("alert")).toContainText(cause);
    await expect(app.field("Name of the model")).toHaveValue("Tiny");
  }
});

test("nonsense in a link's settings is ignored", async ({ app }) => {
  const network = { method: "constructor", tab: 7, stations: [-1, "x", 99] };
  await app.visit(
    fragment({
      model: TINY,
      view: {},
      network,
      pin: { accuracy: "exact", figures: { throughput: 3 } },
      lesson: [],
    }),
  );
  expect((await app.solution()).g).toBe("7");
});

test("unsaved work, mistakes included, survives a reload and the opening of a link", async ({
  app,
  page,
}) => {
  await app.visit();
  const jobs = app.field("Users of browse");
  await jobs.fill("12x");
  await page.reload();
  await expect(jobs).toHaveValue("12x");

  await page.goto("about:blank");
  await app.visit();
  await expect(jobs).toHaveValue("12x");

  await page.goto("about:blank");
  await app.visit(fragment({ model: TINY }));
  await expect(page.getByText("Your earlier work is kept")).toBeVisible();
  await app.field("Users of users").fill("3");
  await app.choose("Recent", /Web shop/);
  await expect(jobs).toHaveValue("12x");
  await app.choose("Recent", /Tiny/);
  await expect(app.field("Users of users")).toHaveValue("3");
});
