// A browser optimizes code only once it has run for a while, and takes a core from the solve to do so.
// So the page practises on small models while the user reads the first result.

import { runJob } from "./jobs";

const DELAY_MS = 1000;

/** Its demands have some zeros and ties. */
function practiceModel(size: number, jobs: number, thinkTime: number): string {
  const indices = Array.from({ length: size }, (_, index) => index + 1);
  return JSON.stringify({
    classes: indices.map((r) => ({ population: jobs, think_time: thinkTime * r })),
    stations: indices.map((k) => ({ demands: indices.map((r) => ((k + 1) ** r % 29) * Number(k !== r)) })),
  });
}

let isPlanned = false;

/** Only the first call does anything. */
export function warmUp(): void {
  if (isPlanned) return;
  isPlanned = true;
  // Whatever fails here fails again when the user needs it, and is explained then.
  setTimeout(() => void practise().catch(() => undefined), DELAY_MS);
}

/** Each takes a tenth of a second or so, which is enough for the browser to notice the inner loops. */
async function practise(): Promise<void> {
  await runJob("solve", [practiceModel(7, 12, 0), {}], { background: true });
  await runJob("solve", [practiceModel(4, 400, 1000), {}], { background: true });
  await runJob("solve", [practiceModel(5, 100, 2000), { method: "contour" }], { background: true });
  await runJob("solve", [practiceModel(9, 100, 20_000), { method: "cubature" }], { background: true });
}
