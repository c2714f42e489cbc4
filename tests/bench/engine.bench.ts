// The default method: against the prototype, on more workers, and on larger models.

import { test } from "../browser/fixtures";
import * as bench from "./measure";

const YARDSTICKS = ["r7-m7", "r8-m8", "r8-m8-zeros-and-ties", "r6-m3-think"];

test("the page and the command against the prototype", async ({ app, colleague }) => {
  const two = await bench.start(app, 2);
  const one = await bench.start(await colleague(app.url), 1);
  const rows: (string | number)[][] = [];
  const pageRatios: number[] = [];
  const commandRatios: number[] = [];
  for (const name of YARDSTICKS) {
    const model = bench.model(`large/${name}.qn`);
    const best = await bench.race({
      one: () => bench.solveInPage(one, model),
      two: () => bench.solveInPage(two, model),
      command: () => bench.command(model),
      ...(bench.hasBaselines && { prototype: () => bench.program(bench.PROTOTYPE, [], model) }),
    } as Record<"one" | "two" | "command" | "prototype", () => Promise<bench.Timing>>);
    const prototype = bench.hasBaselines ? best.prototype.wall : NaN;
    const page = best.two.wall / prototype;
    const command = best.command.wall / prototype;
    pageRatios.push(page);
    commandRatios.push(command);
    const times = [best.one.wall, best.two.wall, best.command.wall, prototype];
    rows.push([name, ...times, page, command, bench.megabytes(best.two.bytes)]);
    if (name !== "r8-m8") continue;
    bench.target("r8-m8, 2 workers over 1", best.one.wall / best.two.wall, "≥", 1.85);
    bench.target("r8-m8, MB in the page", best.two.bytes / 1e6, "≤", 100);
  }
  const seconds = ["Page, 1 worker", "Page, 2 workers", "Command", "Prototype"];
  bench.table(["Model", ...seconds, "Page ÷ prototype", "Command ÷ prototype", "Page's memory"], ...rows);
  if (!bench.hasBaselines) return;
  bench.target("page over prototype, worst", Math.max(...pageRatios), "≤", 1);
  bench.target("page over prototype, geometric mean", bench.geometricMean(pageRatios), "≤", 0.4);
  const commandLimit = bench.hasAvx512 ? 1 / 4 : 1 / 3;
  bench.target(
    "command over prototype, geometric mean",
    bench.geometricMean(commandRatios),
    "≤",
    commandLimit,
  );
});

test("first solves against the prototype", async ({ app, colleague }) => {
  test.skip(!bench.hasBaselines, "needs EXAQ_SHARED");
  const ratios: number[] = [];
  for (const name of YARDSTICKS) {
    const model = bench.model(`large/${name}.qn`);
    const first = async (): Promise<bench.Timing> => {
      const fresh = await bench.start(await colleague(app.url), 2);
      // As long as it takes to find a file. The page warms up, and keeps its offline copy.
      await fresh.page.waitForTimeout(5000);
      const timing = await bench.solveInPage(fresh, model);
      await fresh.page.close();
      return timing;
    };
    const best = await bench.race({ first, prototype: () => bench.program(bench.PROTOTYPE, [], model) });
    console.log(`${name}: ${bench.rounded(best.first.wall)} s at first`);
    ratios.push(best.first.wall / best.prototype.wall);
  }
  bench.target("first solves over prototype, geometric mean", bench.geometricMean(ratios), "≤", 0.4);
});

test("the largest models", async ({ app, colleague }) => {
  const largest = await bench.solveInPage(await bench.start(app, 2), bench.model("large/r10-m10.qn"));
  const { accuracy } = await app.solution();
  console.log(`r10-m10: ${accuracy}, in ${bench.rounded(largest.wall)} s`);
  bench.target("r10-m10, MiB in the page", largest.bytes / 2 ** 20, "≤", 1024);

  const eight = await bench.start(await colleague(app.url), 8);
  await bench.solveInPage(eight, bench.model("large/r8-m8.qn"));
  const { stats } = await eight.solution();
  bench.target("r8-m8, batches for each of 8 workers", (stats.primes ?? 0) / 16 / stats.threads, "≥", 2);
});

test("ten times the jobs", async () => {
  const best = (await bench.race({
    few: () => bench.command(bench.randomModel(5, 4, 100, 100), "--method", "vertex"),
    many: () => bench.command(bench.randomModel(5, 4, 1000, 100), "--method", "vertex"),
  })) as Record<"few" | "many", bench.Timing & bench.Result>;
  const primes = (best.many.stats.primes ?? NaN) / (best.few.stats.primes ?? NaN);
  bench.target("time, against steps × primes", best.many.seconds / best.few.seconds, "≤", 10 * primes);
  bench.target("memory, against primes", best.many.bytes / best.few.bytes, "≤", primes);
});
