// The other methods, and how well the estimates hold.

import { expect, test } from "../browser/fixtures";
import * as bench from "./measure";

test("mva against a tight loop in C", async () => {
  test.skip(!bench.hasBaselines, "needs EXAQ_SHARED");
  const model = bench.model("grid/r4-m4-n300.qn");
  const { mva, c } = await bench.race({
    mva: () => bench.command(model, "--method", "mva"),
    c: () => bench.program(bench.MVA_C, [], model),
  });
  bench.target("mva over mva.c", mva.wall / c.wall, "≤", 1.2);
});

test("every method on one model, with its estimate", async ({ app, page }) => {
  await bench.solveInPage(await bench.start(app, 2), bench.model("grid/r4-m3-n100.qn"));
  await app.showView("Algorithms");
  await app.showTab("Compare");
  const lab = page.getByTestId("lab");
  await expect(lab).toHaveAttribute("data-state", /waiting|done/, { timeout: 300_000 });
  if ((await lab.getAttribute("data-state")) === "waiting") await page.getByTestId("lab-run").click();
  await expect(lab).toHaveAttribute("data-state", "done", { timeout: 300_000 });
  const rows = await lab.getByRole("table").first().getByRole("row").allInnerTexts();
  bench.table(...rows.map((row) => row.replaceAll("\n", " ").split("\t")));
});

test("the Method of Moments, serial and parallel", async ({ app, page }) => {
  await bench.solveInPage(await bench.start(app, 2), bench.model("papers/mom-r4-m4-n100.qn"));
  await app.showView("Algorithms");
  await app.showTab("Improvements");
  await app.page.getByRole("radio", { name: "Run time" }).check();
  await page.getByRole("combobox", { name: "Budget for each solve" }).selectOption({ label: "1 min" });
  await expect(page.getByTestId("lab")).toHaveAttribute("data-state", /waiting|done/, { timeout: 600_000 });
  const best = new Map(
    ["mom-1", "mom-modular-1", "mom-modular-2"].map((name) => [name, [Infinity, Infinity]]),
  );
  for (let round = 0; round < bench.ROUNDS; round++) {
    await bench.timed(app, "lab", () => page.getByTestId("lab-run").click());
    for (const [name, earlier] of best) {
      const trial = page.getByTestId(`breakdown-${name}`);
      await expect(trial).toHaveAttribute("data-state", "finished");
      const texts = await Promise.all(
        ["data-seconds", "data-systems-seconds"].map((key) => trial.getAttribute(key)),
      );
      best.set(
        name,
        texts.map((text, index) => Math.min(Number(text), earlier[index] ?? NaN)),
      );
    }
  }
  bench.table(
    ["Method and workers", "Seconds", "In the linear systems"],
    ...[...best].map((row) => row.flat()),
  );
  const inSystems = (workers: number): number => best.get(`mom-modular-${workers}`)?.[1] ?? NaN;
  bench.target("residual systems, 2 workers over 1", inSystems(1) / inSystems(2), "≥", 1.6);
});

test("the ladder of improvements, and its top against serial mom", async ({ app, page }) => {
  await bench.start(app, 2);
  await app.showView("Algorithms");
  await app.showTab("Improvements");
  const lab = page.getByTestId("lab");
  const ladder = async (settings: Record<string, string>): Promise<void> => {
    for (const [name, label] of Object.entries(settings))
      await page.getByRole("combobox", { name, exact: true }).selectOption({ label });
    await expect(lab).toHaveAttribute("data-state", /waiting|done/, { timeout: 300_000 });
    if ((await lab.getAttribute("data-state")) === "waiting") await page.getByTestId("lab-run").click();
    await expect(lab).toHaveAttribute("data-state", "done", { timeout: 600_000 });
    const rows = await lab.getByRole("table").first().getByRole("row").allInnerTexts();
    bench.table(...rows.map((row) => row.replaceAll("\n", " ").split("\t")));
  };
  await ladder({ Order: "280" });
  // The rungs that would take far longer than the budget are skipped.
  await ladder({ Order: "1,260", Jobs: "900", "Runs of each": "1", "Budget for each solve": "20 s" });
  const seconds = async (rung: string): Promise<number> =>
    Number((await page.getByTestId(`ladder-${rung}`).getAttribute("data-seconds")) ?? NaN);
  const ratio = (await seconds("mom")) / (await seconds("recombine_at_end"));
  bench.target("mom-modular with all switches over serial mom, order 1,260", ratio, "≥", 1);
});

test("an approximation of a huge model against an exact solve", async ({ app }) => {
  await bench.start(app, 2);
  const { exact } = await bench.race({ exact: () => bench.solveInPage(app, bench.model("large/r7-m7.qn")) });
  await app.page.getByText("Settings:").click();
  const method = app.page.getByRole("combobox", { name: "Method" });
  await bench.timed(app, "result", () => method.selectOption("schweitzer"));
  const { huge } = await bench.race({ huge: () => bench.solveInPage(app, bench.randomModel(50, 200, 100)) });
  bench.target("schweitzer on 50 × 200 over the exact r7-m7", huge.seconds / exact.seconds, "≤", 1);
});

test("the estimates of the default method", async ({ app }) => {
  const npmPackage = "../../pkg/index.js";
  const { estimate } = (await import(npmPackage)) as {
    estimate: (source: Buffer, options: object) => Promise<{ seconds: number; bytes: number }>;
  };
  await bench.start(app, 2);
  const rows: [string, number, number][] = [];
  for (const name of [
    "r7-m7.qn",
    "r8-m8-zeros-and-ties.qn",
    "r6-m3-think.qn",
    "r12-m3.qn",
    "r3-m16.qn",
    "r4-m4-eight-servers.json",
  ]) {
    const model = bench.model(`large/${name}`);
    const expected = await estimate(model, { threads: 2 });
    const measured = await bench.solveInPage(app, model);
    rows.push([name, expected.seconds / measured.seconds, expected.bytes / measured.bytes]);
  }
  bench.table(["Estimate ÷ measurement", "Time", "Memory"], ...rows);
  bench.target(
    "the worst estimate of time",
    Math.max(...rows.map(([, time]) => Math.max(time, 1 / time))),
    "≤",
    3,
  );
});
