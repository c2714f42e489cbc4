// Plans by a percentile in the page, against the prototype's time on r8-m8.

import { type App, expect, test } from "../browser/fixtures";
import * as bench from "./measure";

/** Three pods, a database behind a pool, and an outside call. It has room for about 350 requests a second. */
function service(rate: number): object {
  return {
    time_unit: "s",
    classes: [{ name: "requests", arrival_rate: rate }],
    stations: [
      { name: "pods", demands: ["0.03"], servers: 4, replicas: 3 },
      { name: "database", demands: ["0.012"], servers: 8 },
      { name: "call", demands: ["0.2"], servers: "infinite", variability: "0.1" },
    ],
    pools: [{ name: "connections", size: 20, stations: ["database"], cost: 0 }],
  };
}

/** The three answers share one worker, so each is timed while the others are at rest. */
async function allAnswered(app: App): Promise<void> {
  for (const id of ["headroom", "sizing", "upgrades"]) {
    await expect(app.page.getByTestId(id)).toHaveAttribute("data-state", "done", { timeout: 60_000 });
  }
}

async function afterTyping(
  app: App,
  id: string,
  field: string,
  from: string,
  to: string,
): Promise<bench.Timing> {
  await app.field(field).fill(from);
  await allAnswered(app);
  const timing = await bench.timed(app, id, () => app.field(field).fill(to));
  await allAnswered(app);
  return timing;
}

for (const rate of [100, 345]) {
  test(`headroom and sizing by the 95th percentile, from ${rate} requests a second`, async ({ app }) => {
    await bench.start(app, 2);
    await bench.solveInPage(app, service(rate));
    await app.showTab("Plan");
    const { headroom } = await bench.race({
      headroom: () => afterTyping(app, "headroom", "Limit", "100 ms", "500 ms"),
    });
    const { sizing } = await bench.race({
      sizing: () => afterTyping(app, "sizing", "Times today’s load", "0.1", "3"),
    });
    const yardstick = bench.yardstick();
    bench.table(["Answer", "Seconds"], ["Headroom", headroom.wall], ["Sizing for 3×", sizing.wall]);
    if (!bench.hasBaselines) return;
    bench.target(`headroom from ${rate} over T`, headroom.wall / yardstick, "≤", 1);
    bench.target(`sizing for 3 × ${rate} over T`, sizing.wall / yardstick, "≤", 3);
  });
}
