// Servers, distributions, sweeps and traces, in the page.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type App, expect, test } from "../browser/fixtures";
import * as bench from "./measure";

async function distribution(app: App, file: string, id: string): Promise<bench.Timing> {
  await app.page.getByRole("tab").first().click();
  await bench.solveInPage(app, bench.model(file));
  return bench.timed(app, id, () => app.showQueues());
}

test("eight servers against one", async ({ app }) => {
  await bench.start(app, 2);
  const model = bench.model("large/r4-m4-eight-servers.json");
  const { eight, one } = await bench.race({
    eight: () => bench.solveInPage(app, model),
    one: () => bench.solveInPage(app, Buffer.from(model.toString().replace('"servers": 8', '"servers": 1'))),
  });
  bench.target("eight servers over one", eight.seconds / one.seconds, "≤", 8);
});

test("all marginals against a large solve", async ({ app }) => {
  const large = await bench.solveInPage(await bench.start(app, 2), bench.model("large/r8-m8.qn"));
  const marginals = await distribution(app, "large/r5-m4-marginals.qn", "marginals");
  bench.target("marginals of r5-m4 over r8-m8", marginals.seconds / large.seconds, "≤", 1);
});

test("a joint distribution of 4.6 million states", async ({ app, colleague }) => {
  const joint = async (workers: number): Promise<bench.Timing> => {
    const fresh = await bench.start(await colleague(app.url), workers);
    const timing = await distribution(fresh, "papers/dac-5-nodes-100-jobs.qn", "joint");
    await fresh.page.close();
    return timing;
  };
  const { one, two } = await bench.race({ one: () => joint(1), two: () => joint(2) });
  bench.table(["dac", "Seconds"], ["1 worker", one.seconds], ["2 workers", two.seconds]);
  bench.target("dac, 2 workers over 1", one.seconds / two.seconds, "≥", 1.6);
  bench.target("dac, MB", two.bytes / 1e6, "≤", 300);
});

test("a sweep of 180 populations against one solve", async ({ app }) => {
  await bench.start(app, 2);
  const { solve } = await bench.race({
    solve: () => bench.solveInPage(app, bench.model("grid/r5-m5-n900.qn")),
  });
  await app.showTab("What if");
  await app.field("From").fill("1");
  await app.field("Points").fill("180");
  await expect(app.page.getByTestId("sweep")).toHaveAttribute("data-state", "done");
  const upTo = (jobs: string): Promise<bench.Timing> =>
    bench.timed(app, "sweep", () => app.field("To").fill(jobs));
  const { sweep } = await bench.race({ other: () => upTo("2"), sweep: () => upTo("180") });
  bench.table(
    ["r5-m5-n900", "Seconds"],
    ["One solve", solve.seconds],
    ["The sweep, with its chart", sweep.wall],
  );
  bench.target("sweep over one solve", sweep.wall / solve.seconds, "≤", 20);
});

/** Requests spread over the same 200 ms, so that the number of steps stays the same. */
function trace(requests: number): string {
  const file = join(bench.ROOT, `target/bench/trace-${requests}.csv`);
  mkdirSync(join(file, ".."), { recursive: true });
  writeFileSync(file, "time,core_id,access_latency\n");
  const row = (index: number): string =>
    `${Math.floor((index * 2e8) / requests)},${index % 4},${55 + (index % 7)}\n`;
  for (let done = 0; done < requests; done += 100_000) {
    writeFileSync(file, Array.from({ length: 100_000 }, (_, index) => row(done + index)).join(""), {
      flag: "a",
    });
  }
  return file;
}

test("a raw trace of 10 million requests against 1 million", async ({ app, colleague }) => {
  const read = async (file: string): Promise<bench.Timing> => {
    const { page } = await bench.start(await colleague(app.url), 2);
    await page.getByRole("navigation").getByRole("button", { name: "Co-run" }).click();
    await page.getByLabel("Prediction").waitFor();
    const started = performance.now();
    await page.getByTestId("open-file").setInputFiles(file);
    await page.getByTestId("trace-summary").waitFor({ timeout: 300_000 });
    const wall = (performance.now() - started) / 1000;
    // WebAssembly's memory never shrinks, so this holds its peak.
    const { bytes } = await page.evaluate<{ bytes: number }>("performance.measureUserAgentSpecificMemory()");
    await page.close();
    return { wall, seconds: wall, bytes };
  };
  const short = trace(1e6);
  const long = trace(1e7);
  const best = await bench.race({ short: () => read(short), long: () => read(long) });
  const row = ({ wall, bytes }: bench.Timing): [number, string] => [wall, bench.megabytes(bytes)];
  bench.table(
    ["Requests", "Seconds", "Memory"],
    ["1 million", ...row(best.short)],
    ["10 million", ...row(best.long)],
  );
  bench.target("10 million requests over 1 million", best.long.wall / best.short.wall, "≤", 12);
});
