// A browser optimizes code only once it has run for a while, and takes a core from the solve to do so.
// So the page practises on a small model while the user reads the first result.

import { runJob } from "./jobs";
import { completeLibrary } from "./library";

const DELAY_MS = 1000;

/** Large enough for the browser to notice the inner loops, and solved in a tenth of a second. */
const PRACTICE = JSON.stringify({
  classes: [0, 1, 2, 3, 4].map((r) => ({ population: 50, think_time: 100 * r })),
  stations: [0, 1, 2, 3, 4].map((k) => ({
    demands: [0, 1, 2, 3, 4].map((r) => ((k + 2) ** (r + 1) % 23) * Number(k !== r)),
  })),
});

let isPlanned = false;

/** Only the first call does anything. */
export function warmUp(): void {
  if (isPlanned) return;
  isPlanned = true;
  // Whatever fails here fails again when the user needs it, and is explained then.
  setTimeout(() => void practise().catch(() => undefined), DELAY_MS);
}

async function practise(): Promise<void> {
  await runJob("solve", [PRACTICE, { method: "auto" }], { background: true });
  await runJob("solve", [PRACTICE, { method: "contour", digits: 4 }], { background: true });
  await completeLibrary();
}
