// Other tools, where they are installed: Octave's `queueing`, and `line-solver`
// in the Python that `EXAQ_PYTHON` names.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "../browser/fixtures";
import * as bench from "./measure";

const SECONDS = 30;
const KILOBYTES = 4 << 20;
const MODELS = ["r2-m2-n100", "r2-m5-n900", "r4-m3-n100", "r3-m4-n300", "r4-m4-n300", "r5-m5-n900"];

/** Each prints the seconds of the solve alone, and the first class's throughput. */
const PEERS: Record<string, (populations: string, demands: string[]) => string[]> = {
  "Octave queueing": (populations, demands) => [
    "octave-cli",
    "--eval",
    `pkg load queueing; D = [${demands.join(";")}]'; tic; [U, R, Q, X] = qncmmva([${populations}], D, ones(size(D)));
     printf("%.17g %.17g", toc, X(1, 1))`,
  ],
  "line-solver": (populations, demands) => [
    process.env.EXAQ_PYTHON ?? "python3",
    "-c",
    [
      "import time, numpy as np",
      "from line_solver.api.pfqn import pfqn_mva",
      `D, N = np.array([[${demands.join("],[")}]], float), np.array([${populations}])`,
      "pfqn_mva(D, N * 0 + 1, N * 0.0)",
      "started = time.perf_counter()",
      "X = pfqn_mva(D, N, N * 0.0)[0]",
      "print(time.perf_counter() - started, np.ravel(X)[0])",
    ].join("\n"),
  ],
};

/** The seconds, or why there are none. */
function run(argv: string[], throughput: number): string | number {
  const capped = `ulimit -v ${KILOBYTES}; exec timeout -s KILL ${SECONDS} "$@"`;
  const { status, signal, stdout, stderr } = spawnSync("sh", ["-c", capped, "sh", ...argv], {
    encoding: "utf8",
  });
  if (signal !== null || status === 137) return `over ${SECONDS} s`;
  if (/memory|allocate/i.test(stderr)) return "over 4 GiB";
  if (status !== 0) return /not found|No module|not installed/.test(stderr) ? "not installed" : "failed";
  const [seconds = NaN, found = NaN] = stdout.trim().split(/\s+/).slice(-2).map(Number);
  return Math.abs(found / throughput - 1) < 1e-9 ? seconds : `${bench.rounded(seconds)}, with another answer`;
}

test("exact mean value analysis", () => {
  const rows = MODELS.map((name) => {
    const model = bench.model(`grid/${name}.qn`);
    const [, populations = [], , , ...stations] = model
      .toString()
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/));
    const demands = stations.map((row) => row.slice(1).join(","));
    const { seconds, throughput } = bench.command(model);
    const peers = Object.values(PEERS).map((argv) =>
      run(argv(populations.join(","), demands), throughput[0] ?? NaN),
    );
    return [name, seconds, ...peers];
  });
  bench.table(["Model", "exaq", ...Object.keys(PEERS)], ...rows);
});

type Means = Pick<bench.Result, "throughput" | "queue_length">;

/** The largest relative error of a throughput, and of a queue of at least a hundredth of a job. */
function errors(found: Means, right: Means): number[] {
  const largest = (values: number[], truths: number[], least: number): number =>
    Math.max(...truths.map((truth, at) => (truth > least ? Math.abs((values[at] ?? NaN) / truth - 1) : 0)));
  return [
    largest(found.throughput, right.throughput, 0),
    largest(found.queue_length.flat(), right.queue_length.flat(), 0.01),
  ];
}

function lineSolver(model: Buffer): (Means & { seconds: number }) | undefined {
  const script = join(import.meta.dirname, "line_solver_run.py");
  const options = { input: model, encoding: "utf8", timeout: 1000 * SECONDS, killSignal: "SIGKILL" } as const;
  const { status, stdout } = spawnSync(process.env.EXAQ_PYTHON ?? "python3", [script, "SolverMVA"], options);
  const lastLine = stdout.trim().split("\n").at(-1) ?? "";
  return status === 0 ? (JSON.parse(lastLine) as Means & { seconds: number }) : undefined;
}

/** The times and errors of `quick`, `linearizer` and line-solver's default, on a folder of cases. */
function compare(folder: string, digits: string): void {
  const names = bench.namesIn(folder);
  test.setTimeout(1000 * SECONDS * (names.length + 1));
  const own: number[][] = [];
  const rough: number[][] = [];
  const peer: number[][] = [];
  for (const name of names) {
    const model = bench.model(`${folder}/${name}.json`);
    const right = JSON.parse(String(bench.model(`${folder}/${name}.expected.json`))) as Means;
    const quick = bench.command(model, "--method", "quick", "--digits", digits);
    own.push([quick.seconds, ...errors(quick, right)]);
    const linearizer = bench.command(model, "--method", "linearizer");
    rough.push([linearizer.seconds, ...errors(linearizer, right)]);
    const found = lineSolver(model);
    if (found) peer.push([found.seconds, ...errors(found, right)]);
    else console.log(`line-solver has no answer to ${name}`);
  }
  const summary = (rows: number[][]): number[] =>
    [0, 1, 2].flatMap((column) => {
      const values = rows.map((row) => row[column] ?? NaN);
      return [bench.median(values), Math.max(...values)];
    });
  const headings = ["Seconds", "Throughput error", "Queue error"].flatMap((what) => [
    `${what}, median`,
    "worst",
  ]);
  bench.table(
    ["Solver", "Models", ...headings],
    [`exaq, quick to ${digits} digits`, own.length, ...summary(own)],
    ["exaq, linearizer", rough.length, ...summary(rough)],
    ["line-solver", peer.length, ...summary(peer)],
  );
}

test("everyday models, against line-solver's default", () => compare("everyday", "8"));
test("many classes, against line-solver's default", () => compare("many", "4"));
