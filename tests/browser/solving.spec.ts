import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type App, expect, test } from "./fixtures";
import { LONG, TINY, square } from "./models";

const CASE = join(import.meta.dirname, "../cases/grid/r3-m4-n300");

async function startLongSolve(app: App): Promise<void> {
  await app.page.getByText(/^Settings/).click();
  await app.page.getByLabel("Method").selectOption("vertex");
  await app.open(LONG);
  await app.reaches("waiting");
  await app.page.getByTestId("solve").click();
  await app.reaches("running");
}

for (const engine of ["threads", "plain @release"]) {
  test.describe(engine, () => {
    const threads = engine === "threads" ? 2 : 1;
    test.use({ hosting: "static", serviceWorkers: engine === "threads" ? "allow" : "block" });
    test.beforeEach(({ app }) => app.visit("?threads=2"));

    test("a file gives its exact constant", async ({ app }) => {
      const expected = JSON.parse(await readFile(`${CASE}.expected.json`, "utf8")) as {
        g_sha256: string;
        throughput: number[];
      };
      await app.open(await readFile(`${CASE}.qn`), "case.qn");
      const solution = await app.solution();
      expect(solution).toMatchObject({ version: 1, accuracy: "exact", stats: { threads } });
      expect(
        createHash("sha256")
          .update(solution.g ?? "")
          .digest("hex"),
      ).toBe(expected.g_sha256);
      expected.throughput.forEach((value, r) =>
        expect((solution.throughput[r] ?? 0) / value).toBeCloseTo(1, 12),
      );
      await expect(app.result).toHaveAttribute("data-threads", String(threads));
      expect(Number(await app.result.getAttribute("data-peak-bytes"))).toBeGreaterThan(0);
      await expect(app.result.getByText("One thread, because threads need a service worker")).toHaveCount(
        2 - threads,
      );
    });

    test("results follow the typing, and a link shows the same elsewhere", async ({
      app,
      page,
      colleague,
    }) => {
      await app.open(TINY);
      await expect(page.getByRole("row", { name: "users 0.4286 4.667" })).toBeVisible();
      const demand = app.field("Work of users at disk");
      await demand.press("Home");
      await demand.pressSequentially("1/");
      await expect(demand).toHaveValue("1/2");
      await expect(demand).toBeFocused();
      expect(await app.solution()).toMatchObject({ g: "7/4", throughput: [6 / 7] });
      await expect(app.result.getByRole("heading")).toHaveText("The bottleneck is cpu, 86% busy");

      const other = await colleague(page.url());
      await expect(other.field("Work of users at disk")).toHaveValue("1/2");
      expect((await other.solution()).g).toBe("7/4");
    });

    test("a long solve waits, previews, shows progress, and can be cancelled", async ({
      app,
      page,
      colleague,
    }) => {
      await startLongSolve(app);
      await expect(app.result).toContainText(/Preview by linearizer|Good to \d digits/);
      await expect(page.getByRole("progressbar")).toHaveCount(threads);
      const last = page.getByRole("progressbar", { name: `Worker ${threads}` });
      await expect.poll(() => last.evaluate((bar: HTMLProgressElement) => bar.value)).toBeGreaterThan(0);
      await app.look("running");
      await page.getByTestId("cancel").click();
      await app.reaches("waiting");
      await (await colleague(page.url())).reaches("waiting");

      await page.getByTestId("solve").click();
      await expect(page.getByTestId("cancel")).toBeVisible();
      await app.open(TINY);
      expect((await app.solution()).g).toBe("7");
    });
  });
}

test("the number of workers can be chosen", async ({ app, page }) => {
  await app.visit("?threads=3");
  await expect(app.result).toHaveAttribute("data-threads", "3");
  await page.getByText(/^Settings/).click();
  await page.getByLabel("Workers").selectOption("1");
  await expect(app.result).toHaveAttribute("data-threads", "1");
  expect(page.url()).toContain("?threads=1#v1.");
});

test("a preview's error is told afterwards @release", async ({ app }) => {
  await app.visit("?threads=1");
  const wasPreviewed = await app.watchFor("[data-testid=result]:not([data-digits])", "Preview by linearizer");
  await app.open(square(9, 30));
  await app.reaches("done");
  expect(await wasPreviewed()).toBe(true);
  await app.showDetails();
  await expect(app.result).toContainText(/was off by up to \S+% in throughput/);
  expect((await app.solution()).accuracy).toBe("exact");
});

test("a pinned result shows what changed, also to a colleague", async ({ app, page, colleague }) => {
  await app.visit();
  await app.open(TINY);
  await app.reaches("done");
  await page.getByRole("button", { name: "Pin" }).click();
  await app.field("Work of users at disk").fill("1/2");
  const doubled = { name: "users 0.8571 +100.0% 2.333 −50.0%" };
  await expect(page.getByRole("row", doubled)).toBeVisible();
  await app.look("pinned");
  await expect((await colleague(page.url())).page.getByRole("row", doubled)).toBeVisible();
});

test("a chart gives its values, its table and its files", async ({ app, page }) => {
  await app.visit();
  await app.open(TINY);
  await app.reaches("done");
  const chart = page.getByRole("figure", { name: "Where the time goes" });
  await chart.getByRole("group").press("End");
  await expect(chart.getByRole("definition")).toHaveText(["users", "3.333"]);
  await app.chartMenu(chart, "Show the table");
  await expect(chart.getByRole("row", { name: "users 1.333 3.333" })).toBeVisible();
  expect(await app.chartFile(chart, "CSV")).toBe(`Class,cpu,disk\nusers,${4 / 3},${10 / 3}\n`);
  expect(await app.chartFile(chart, "SVG")).toMatch(
    /^<svg [^>]*><title>Where the time goes<\/title>[^]*#0072B2/,
  );
});
