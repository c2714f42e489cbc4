// What to show while the answer that was asked for is on its way.

import type { runJob } from "../../engine/jobs";
import { PATIENCE_SECONDS } from "../../engine/task";
import type { Estimate, Options } from "../../engine/types";
import type { ValidModel } from "../../state/model";

/** Nobody notices a shorter wait. */
const BLINK_SECONDS = 0.06;
/** A first answer that takes longer is found to fewer digits, and improved afterwards. */
const AT_ONCE_SECONDS = 0.3;
/** No first answer takes longer, and a shorter wait gets no preview. */
const SOON_SECONDS = 2.5;
/** An answer for the meantime must be this many times quicker than the one that follows it. */
const LEAD = 5;

export interface Step {
  options: Options;
  cost: Estimate;
}

/** Mean power takes the distributions, so a model with power gets them too when they come cheap. */
export async function costed(
  run: typeof runJob,
  { model, json }: ValidModel,
  options: Options,
): Promise<Step> {
  const step = async (options: Options): Promise<Step> => ({
    options,
    cost: await run("estimate", [json, options], { urgent: true }),
  });
  const means = await step(options);
  if (!model.stations.some((station) => station.power)) return means;
  const all = await step({ ...options, marginals: true }).catch(() => undefined);
  return all?.cost.accuracy === means.cost.accuracy && all.cost.seconds < 2 * AT_ONCE_SECONDS ? all : means;
}

/** The solves to run before the `final` one, each more accurate than the one before. */
export async function* interimSteps(
  run: typeof runJob,
  valid: ValidModel,
  final: Estimate,
): AsyncGenerator<Step> {
  if (final.seconds < BLINK_SECONDS || typeof final.relative_error !== "number") return;
  const within = async (seconds: number, options: Options): Promise<Step | undefined> => {
    const step = await costed(run, valid, options).catch(() => undefined);
    return step && step.cost.seconds <= seconds ? step : undefined;
  };
  const worthwhile = final.seconds / LEAD;
  const full =
    final.method === "contour"
      ? undefined
      : await within(Math.min(worthwhile, PATIENCE_SECONDS), { method: "quick" });
  if (full && full.cost.seconds <= AT_ONCE_SECONDS) {
    yield full;
    return;
  }

  const wait = full?.cost.seconds ?? final.seconds;
  let first: Step | undefined;
  // Six digits take about a third of the time of eight.
  if (wait > AT_ONCE_SECONDS) {
    const allowed = full || final.method === "contour" ? wait / 2 : worthwhile;
    first = await within(Math.min(allowed, SOON_SECONDS), { method: "contour", digits: 6 });
  }
  if (wait > SOON_SECONDS) {
    const soon = Math.min(wait / LEAD, SOON_SECONDS);
    first ??= await within(soon, { method: "contour", digits: 4 });
    first ??= await within(soon, { method: "contour", digits: 3 });
    first ??= await within(soon, { method: "linearizer" });
    first ??= await within(soon, { method: "schweitzer" });
  }
  if (first) yield first;
  if (full) yield full;
}
