import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import type { CorunPrediction } from "../../www/src/engine/types";
import { type App, expect, test } from "./fixtures";
import { fragment } from "./fragment";
import { TINY } from "./models";

const RAW = "time,core_id,access_latency\n";
const BINNED = "time_ns,throughput_per_ns,latency_ns,requests_in_dram\n";

const prediction = (app: App): Promise<CorunPrediction> => app.solution();

const slowdowns = async (app: App): Promise<number[]> =>
  (await prediction(app)).runs.map((run) => run.slowdown_percent);
const rows = (count: number, row: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${row(index)}\n`).join("");

test.beforeEach(async ({ app }) => {
  await app.visit();
  await app.showView("Co-run");
  await app.reaches("done");
});

test("it opens on bodytrack's phases, with a range around the simulator's measurement", async ({
  app,
  page,
}) => {
  const [low = NaN, high = NaN] = (await prediction(app)).runs[0]?.slowdown_range_percent ?? [];
  expect([0.4, low, 2.2, high, 5]).toEqual([0.4, low, 2.2, high, 5].sort());
  await expect(app.result).toContainText(
    `predicted to run ${low.toFixed(2)}% to ${high.toFixed(1)}% longer. The simulator measured 2.2%.`,
  );
  await expect(page.getByRole("figure", { name: "Two copies of bodytrack" })).toBeInViewport({ ratio: 1 });
  const published = page.getByRole("region", { name: "Published figures" });
  await expect(published.getByRole("row", { name: /^streamcluster/ })).toHaveText(
    "streamcluster0.60.90–7.1no4.0+3.4",
  );
  await expect(published).toContainText("chosen with these tables in view");
  await app.look("corun");
  await app.expectAccessible();
  await app.field("Copies of bodytrack").fill("3");
  await expect(app.result).toContainText("3 copies of bodytrack");
  await expect(app.result).not.toContainText("simulator");
});

test("a utilization alone gives a range, and who slows whom shows its values", async ({ app, page }) => {
  await app.choose("Examples", /Six PARSEC/);
  await expect(app.result).toContainText("measure its mean latency");
  const pairs = page.getByRole("figure", { name: "Who slows whom" });
  await expect(pairs.locator(".plot svg text", { hasText: "0.90–7.1" })).toBeVisible();
  await app.look("corun-parsec");

  await page.getByText("Controller, cores and fit").click();
  await page.getByRole("checkbox", { name: "Find bursts" }).uncheck();
  const published = page.getByRole("region", { name: "Published figures" });
  await expect(published.getByRole("row", { name: /^streamcluster/ })).toHaveText(
    "streamcluster0.60.90+0.34.0+3.4",
  );
  await app.field("Default requests").fill("1");
  await expect(published.getByRole("row", { name: /^Mean/ })).toHaveText(/2\.00\.8$/);
});

test("a stored link gives what it gave, without bursts", async ({ app, page }) => {
  const scenario = {
    version: 1,
    workloads: [{ copies: 2, phases: [{ duration_ns: 1e9, utilization: 0.28 }] }],
  };
  await page.goto(app.url + fragment({ model: TINY, view: "corun", corun: { scenario } }));
  await expect(app.result).toContainText(/predicted to run 0\.90\d% longer/);
  expect((await prediction(app)).runs[0]).not.toHaveProperty("slowdown_range_percent");
});

test("typed phases show their faults, and any combination opens as a model", async ({ app, page }) => {
  const expected = JSON.parse(
    await readFile("tests/cases/corun/02.expected.json", "utf8"),
  ) as CorunPrediction;
  await app.open(await readFile("tests/cases/corun/02.json"));
  await expect(app.field("Copies of workload 1")).toHaveValue("2");
  expect(await slowdowns(app)).toEqual(expected.runs.map((run) => expect.closeTo(run.slowdown_percent, 9)));

  await app.choose("Actions for workload 2", "Type its phases");
  await app.field("Gap of phase 2").fill("");
  await app.field("Throughput of phase 2").fill("0.5");
  await expect(app.result).toContainText(
    "phase 2: throughput_per_ns: a throughput of 0.5 per ns is well above",
  );
  await expect(app.field("Throughput of phase 2")).toHaveAttribute("aria-invalid", "true");
  await app.look("corun-typed");
  await app.field("Throughput of phase 2").fill("0.05");
  await app.field("Time of phase 2").fill("1/10");
  expect((await prediction(app)).runs[2]?.alone_ns).toBe(122_000);

  await page.getByRole("combobox", { name: "workload 1 #1" }).selectOption("Not running");
  await page.getByRole("combobox", { name: "workload 1 #2" }).selectOption("Not running");
  await page.getByRole("button", { name: "Open in the Network view" }).click();
  await expect(page.getByRole("button", { name: "Network", exact: true })).toHaveAttribute(
    "aria-current",
    "page",
  );
  expect((await app.solution()).throughput).toEqual([expect.closeTo(0.05, 10)]);
});

test("the synthetic trace joins the workloads, and goes through the pipeline", async ({ app, page }) => {
  await app.choose("Examples", /Add a synthetic/);
  await expect(page.getByTestId("trace-summary")).toContainText("30,000 requests");
  await app.reaches("done");
  await expect(app.field("Copies of bodytrack")).toHaveValue("2");
  await expect(app.field("Copies of synthetic bursts")).toHaveValue("1");
  for (const name of [
    "The trace by phase",
    "Measured against fitted",
    "Sensitivity to the step",
    "Sensitivity to the phases",
  ]) {
    await expect(page.getByRole("figure", { name }).locator(".plot svg")).toBeVisible();
  }
  await app.look("corun-trace");
  await app.expectAccessible();
});

test("a trace's link carries its phases, and its settings apply at once", async ({
  app,
  page,
  colleague,
}) => {
  const trace = await app.downloaded(() => app.choose("Examples", /Download the synthetic/));
  await app.open(trace, "synthetic bursts.csv");
  await expect(app.field("Copies of synthetic bursts")).toHaveValue("2");
  const together = await slowdowns(app);
  await expect(app.result).toContainText("burst together");
  await app.field("Stagger of synthetic bursts").fill("0.04");
  const staggered = await slowdowns(app);
  expect(staggered[0]).toBeLessThan((together[0] ?? 0) / 2);
  expect(page.url().length).toBeLessThan(2000);
  expect(await slowdowns(await colleague(page.url()))).toEqual(staggered);

  await app.field("Step (ns)").fill("50000");
  await app.field("Phases").fill("3");
  expect((await prediction(app)).workloads[0]?.phases).toHaveLength(3);
  await page.getByText("Controller, cores and fit").click();
  await page.getByRole("checkbox", { name: "Find bursts" }).uncheck();
  await expect(app.result).toContainText("coarse enough to hide bursts");
  await expect(app.field("Stagger of synthetic bursts")).toHaveValue("0.04");
});

test("the page and the command find the same phases", async ({ app }) => {
  test.slow();
  // This builds the command as the Rust tests do, so after them it takes no time.
  execFileSync("cargo", ["test", "--quiet", "--no-run", "--test", "rust"]);
  const trace = await app.downloaded(() => app.choose("Examples", /Download the synthetic/));
  const command = ["corun", "-", "--copies", "2", "--bursts", "--json"];
  const native = JSON.parse(
    execFileSync("target/debug/exaq", command, { input: trace, encoding: "utf8" }),
  ) as CorunPrediction;
  await app.open(trace, "trace.csv");
  await expect(app.field("Copies of trace")).toHaveValue("2");
  const found = await prediction(app);
  const shares = ({ workloads }: CorunPrediction): unknown => workloads[0]?.phases.map(({ share }) => share);
  expect(shares(found)).toEqual(shares(native));
  expect(found.runs[0]?.slowdown_percent).toBeCloseTo(native.runs[0]?.slowdown_percent ?? 0, 8);
});

test("a dropped trace that fails waits for the right settings", async ({ app, page }) => {
  await app.drop({ "ps.csv": RAW + rows(500, (i) => `${20 * i},${i % 2},54010`) });
  await app.reaches("error");
  await expect(app.result).toContainText("set the latency unit to ps");
  await page.getByRole("combobox", { name: "Unit of raw latencies" }).selectOption("ps");
  await page.getByRole("checkbox", { name: "Keep cores apart" }).check();
  expect((await prediction(app)).workloads[0]?.phases[0]?.cores).toHaveLength(2);

  await app.open(`${RAW}1,0,54010\n2,0,slow\n`, "bad.csv");
  await expect(app.result).toContainText(
    'Could not read bad.csv: line 3: access_latency: "slow" is not a number',
  );
  await page.getByRole("button", { name: "Go on without it" }).click();
  expect(await slowdowns(app)).toHaveLength(2);
});

test("a sequence too long for a link is offered as a file", async ({ app, page, colleague }) => {
  await app.open(
    BINNED + rows(40_000, (i) => `${100 * i},${i % 2 ? "0,0,0" : "0.08,9.01,0.7208"}`),
    "long.csv",
  );
  await app.field("Stagger of long").fill("0.0001");
  expect(await slowdowns(app)).toEqual([0, 0]);
  await expect(app.result).not.toContainText("order of its phases");
  const file = await app.downloaded(() =>
    page.getByRole("button", { name: "Save the scenario file" }).click(),
  );

  const other = await colleague(page.url());
  await expect(other.result).toContainText("the order of its phases was too long for a link");
  await other.open(file);
  await expect(other.result).not.toContainText("order of its phases");
  expect(await slowdowns(other)).toEqual([0, 0]);
});

test("reading a long trace shows progress, and can be cancelled", async ({ app, page }) => {
  const before = await slowdowns(app);
  await page.evaluate((header) => {
    const dataTransfer = new DataTransfer();
    // Thirty gigabytes of comments, as many references to one block.
    const block = new Blob(["# nothing yet\n".repeat(1e6)]);
    dataTransfer.items.add(new File([header, ...Array<Blob>(2200).fill(block)], "huge.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, RAW);
  await expect(app.result).toContainText(/Reading huge\.csv \d+%/);
  await page.getByTestId("cancel").click();
  await expect(app.result).toHaveAttribute("data-state", "cancelled");
  await page.getByRole("button", { name: "Go on without it" }).click();
  expect(await slowdowns(app)).toEqual(before);
});
