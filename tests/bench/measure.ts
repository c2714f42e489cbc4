// How the benchmarks take and show their figures. A missed target is shown, and fails nothing.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { App } from "../browser/fixtures";
import { TINY } from "../browser/models";

export const ROOT = join(import.meta.dirname, "../..");
export const EXAQ = join(ROOT, "target/release/exaq");
/** xtask builds these when `EXAQ_SHARED` names their folder. */
export const PROTOTYPE = join(ROOT, "target/bench/release/prototype");
export const CONTOUR = join(ROOT, "target/bench/release/contour");
export const CUBATURE = join(ROOT, "target/bench/release/cubature");
export const MVA_C = join(ROOT, "target/bench/mva");
export const hasBaselines = [PROTOTYPE, CONTOUR, CUBATURE, MVA_C].every((path) => existsSync(path));
export const hasAvx512 =
  existsSync("/proc/cpuinfo") && readFileSync("/proc/cpuinfo", "utf8").includes("avx512f");

export const ROUNDS = Number(process.env.EXAQ_ROUNDS ?? 5);

export interface Timing {
  /** From `running` to `done` in the page, or from start to exit. */
  wall: number;
  /** As the library measured it. */
  seconds: number;
  bytes: number;
}

export const model = (path: string): Buffer => readFileSync(join(ROOT, "tests/cases", path));
export const rounded = (value: number): string => String(Number(value.toPrecision(3)));
export const megabytes = (bytes: number): string => `${rounded(bytes / 1e6)} MB`;
export const geometricMean = (values: number[]): number =>
  values.reduce((product, value) => product * value) ** (1 / values.length);

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;

/** The names of the JSON models in a folder of `tests/cases`. */
export const namesIn = (folder: string): string[] =>
  readdirSync(join(ROOT, "tests/cases", folder))
    .filter((file) => !file.includes("expected"))
    .map((file) => file.replace(".json", ""));
export const EVERYDAY = namesIn("everyday");

export function table(...rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => (typeof cell === "number" ? rounded(cell) : cell)).join(" | ")} |`;
  const [header = [], ...body] = rows;
  console.log(["", line(header), line(header.map(() => "---")), ...body.map(line), ""].join("\n"));
}

export function target(what: string, value: number, relation: "≤" | "≥", limit: number): void {
  const met = relation === "≤" ? value <= limit : value >= limit;
  console.log(`${met ? "met   " : "MISSED"} ${what}: ${rounded(value)} (${relation} ${rounded(limit)})`);
}

/** Each contender's quickest of a few rounds. They take turns, so that a slow spell meets them all. */
export async function race<Name extends string>(
  contenders: Record<Name, () => Timing | Promise<Timing>>,
): Promise<Record<Name, Timing>> {
  const best: Partial<Record<Name, Timing>> = {};
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of Object.keys(contenders) as Name[]) {
      const timing = await contenders[name]();
      if (timing.wall < (best[name]?.wall ?? Infinity)) best[name] = timing;
    }
  }
  return best as Record<Name, Timing>;
}

/** Runs a program on two threads. */
export function program(path: string, args: string[], input: Buffer | string): Timing & { output: string } {
  const started = performance.now();
  const env = { ...process.env, RAYON_NUM_THREADS: "2" };
  const { status, stdout, stderr } = spawnSync(path, args, { input, env, maxBuffer: 1 << 28 });
  const wall = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${path} failed: ${String(stderr)}`);
  return { wall, seconds: wall, bytes: NaN, output: stdout.toString() };
}

/** The seconds against which the page is judged: the prototype's on r8-m8. Not a number without the baselines. */
export function yardstick(): number {
  const once = (): number => program(PROTOTYPE, [], model("large/r8-m8.qn")).wall;
  return hasBaselines ? Math.min(once(), once()) : NaN;
}

export interface Result {
  method: string;
  relative_error: number | null;
  throughput: number[];
  queue_length: number[][];
  stats: { seconds: number; peak_bytes: number; primes?: number };
}

export function command(input: Buffer | string, ...flags: string[]): Timing & Result {
  const { wall, output } = program(EXAQ, ["solve", "-", "--json", ...flags], input);
  const result = JSON.parse(output) as Result;
  return { ...result, wall, seconds: result.stats.seconds, bytes: result.stats.peak_bytes };
}

/** Times the work that `action` starts in the element `id`. If that waits for a click, it gets one. */
export async function timed(app: App, id: string, action: () => Promise<unknown>): Promise<Timing> {
  const watch = await app.page.evaluateHandle((id) => {
    let started: number | undefined;
    const finished = new Promise<Timing>((resolve, reject) => {
      const observer = new MutationObserver(() => {
        const element = document.querySelector<HTMLElement>(`[data-testid="${id}"]`);
        const { state, seconds, peakBytes } = element?.dataset ?? {};
        if (state === "running") started ??= performance.now();
        if (state === "error") reject(new Error(element?.innerText));
        if (state === "waiting") {
          started = undefined;
          element?.querySelector<HTMLElement>(`[data-testid="solve"], [data-testid="${id}-start"]`)?.click();
        }
        if (state !== "done" || started === undefined) return;
        observer.disconnect();
        resolve({
          wall: (performance.now() - started) / 1000,
          seconds: Number(seconds),
          bytes: Number(peakBytes),
        });
      });
      observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["data-state"] });
    });
    return { finished };
  }, id);
  await action();
  return watch.evaluate(({ finished }) => finished);
}

export async function start(app: App, workers: number): Promise<App> {
  await app.visit(`?threads=${workers}`);
  await app.reaches("done");
  return app;
}

export function solveInPage(app: App, content: object | Buffer): Promise<Timing> {
  return timed(app, "result", () => app.open(content, "model"));
}

/** From the choice of the file until the page has so many digits on the screen. */
export async function untilDigits(app: App, content: Buffer, wanted: number): Promise<Timing> {
  await app.open(TINY);
  await app.reaches("done");
  const watch = await app.page.evaluateHandle((wanted) => {
    let started = 0;
    addEventListener("change", () => (started = performance.now()), { capture: true, once: true });
    const finished = new Promise<Timing>((resolve) => {
      const observer = new MutationObserver(() => {
        const { digits, peakBytes } =
          document.querySelector<HTMLElement>('[data-testid="result"]')?.dataset ?? {};
        const isOpen = document.querySelector<HTMLInputElement>(".model-name")?.value !== "Tiny";
        if (!isOpen || !(Number(digits) >= wanted)) return;
        observer.disconnect();
        const wall = (performance.now() - started) / 1000;
        resolve({ wall, seconds: wall, bytes: Number(peakBytes) });
      });
      observer.observe(document.body, { subtree: true, attributes: true });
      // Some models never get the digits.
      setTimeout(() => resolve({ wall: Infinity, seconds: Infinity, bytes: NaN }), 10_000);
    });
    return { finished };
  }, wanted);
  await app.open(content);
  return watch.evaluate(({ finished }) => finished);
}

/** Seeded demands from 1 to 100, as a `.qn` file. */
export function randomModel(classes: number, stations: number, jobs: number, think = 0): Buffer {
  let seed = 1;
  const row = (value: () => number): string => Array.from({ length: classes }, value).join(" ");
  const demand = (): number => 1 + ((seed = (seed * 48271) % 2147483647) % 100);
  const demands = Array.from({ length: stations }, () => `1 ${row(demand)}`);
  return Buffer.from([classes, row(() => jobs), row(() => think), stations, ...demands, ""].join("\n"));
}
