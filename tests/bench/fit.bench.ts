// A log of ten million requests, in the page.

import { closeSync, mkdirSync, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "../browser/fixtures";
import * as bench from "./measure";

const REQUESTS = Number(process.env.EXAQ_REQUESTS ?? 10_000_000);
const PATHS = ["/browse/", "/search?q=", "/checkout/"];
/** In seconds, by path. */
const WORK = [0.0002, 0.0005, 0.001];

/** nginx's combined format with the response time, at about 1,000 requests a second, and the CPU beside it. */
function record(log: string, cpu: string): void {
  const file = openSync(log, "w");
  const busy = ["time,web utilization"];
  let seed = 1;
  const random = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let second = 0, written = 0; written < REQUESTS; second++) {
    const time = new Date(Date.UTC(2026, 0, 5, 0, 0, second));
    const stamp = `${time.toISOString().slice(8, 10)}/Jan/2026:${time.toISOString().slice(11, 19)} +0000`;
    const count = Math.min(Math.round(1000 + 500 * Math.sin(second / 300)), REQUESTS - written);
    const kinds = Array.from({ length: count }, () => Math.floor(3 * random() ** 2));
    const line = (kind: number): string =>
      `10.0.0.7 - - [${stamp}] "GET ${PATHS[kind]}${Math.floor(1e4 * random())} HTTP/1.1" 200 512 "-" "k6/1.2" 0.002\n`;
    writeSync(file, kinds.map(line).join(""));
    const work = kinds.reduce((sum, kind) => sum + (WORK[kind] ?? 0), 0);
    busy.push(`${time.getTime() / 1000 + 1},${work.toFixed(5)}`);
    written += count;
  }
  closeSync(file);
  writeFileSync(cpu, busy.join("\n"));
}

test("a log of ten million requests", async ({ app, page }) => {
  const folder = join(bench.ROOT, "target/bench/fit");
  const files = [join(folder, "access.log"), join(folder, "cpu.csv")] as const;
  mkdirSync(folder, { recursive: true });
  record(...files);
  await bench.start(app, 2);
  const { wall, bytes } = await bench.timed(app, "fit", () =>
    page.getByTestId("open-file").setInputFiles([...files]),
  );
  rmSync(folder, { recursive: true });
  await expect(page.getByTestId("fit").getByRole("row", { name: /^web/ })).toContainText("0.0002000");
  bench.table(["Requests", "Seconds", "Memory"], [String(REQUESTS), wall, bench.megabytes(bytes)]);
  bench.target("the log over the prototype on r8-m8", wall / bench.yardstick(), "≤", 10);
  bench.target("the log, MB", bytes / 1e6, "≤", 100);
});
