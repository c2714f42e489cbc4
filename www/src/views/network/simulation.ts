// What the overview, the distributions and the what-ifs share of simulation.

import { computed, signal } from "@preact/signals";
import type { runJob } from "../../engine/jobs";
import { library } from "../../engine/library";
import { Failure } from "../../engine/failure";
import { throttled } from "../../engine/task";
import type { Method, Options, Solution, Solved } from "../../engine/types";
import { linkState } from "../../state/store";

export const PRECISIONS = [0.05, 0.02, 0.01, 0.005, 0.001];
export const LIMITS = [2e7, 2e8, 2e9];
/** A long simulation is first run for this many visits, while it waits for a click. */
const PREVIEW_VISITS = 5e6;
/** Drawing a result takes the processor from the simulation, and a short run should not flicker. */
const REDRAW_MS = 400;

/** The answer with product form is only for comparison, so it may not hold up the simulation for longer. */
const COMPARISON_SECONDS = 1;

/** The library's. */
const DEFAULTS = { precision: 0.01, visits: 2e8 };

export const simulation = linkState("simulation", { seed: "", ...DEFAULTS });

/** The typed seed, unless it is empty or has a mistake. */
export const seed = computed((): number | undefined => {
  const text = simulation.value.seed.trim();
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
});

export const simulationOptions = computed((): Options => {
  const { precision, visits } = simulation.value;
  return {
    ...(seed.value !== undefined && { seed: seed.value }),
    ...(PRECISIONS.includes(precision) && { precision }),
    ...(LIMITS.includes(visits) && { max_visits: visits }),
  };
});

/** The settings that take about the part `work` of what the chosen ones take. */
export function rougher(work: number): Options {
  const { precision = DEFAULTS.precision, max_visits = DEFAULTS.visits } = simulationOptions.value;
  return { precision: precision / Math.sqrt(work), max_visits: Math.round(max_visits * work) };
}

/** For figures that follow the slider, and for its curve: enough for the eye, in a few milliseconds. */
export function sketchOptions(method: Method): Options {
  return { ...simulationOptions.value, method, digits: 3, precision: 0.05, max_visits: 2e5 };
}

/** What the Distributions tab shows beside an analytic result, for as long as it does. */
export const simulatedTail = signal<Solution | undefined>(undefined);

/** `solution` with the percentiles that are on the screen. */
export function withSimulatedTail(solution: Solution): Solution {
  const tail = simulatedTail.value;
  if (!tail?.margins || solution.margins) return solution;
  const { response_percentiles, wait_percentiles } = tail.margins;
  return {
    ...solution,
    response_percentiles: tail.response_percentiles,
    response_distribution: tail.response_distribution,
    wait_percentiles: tail.wait_percentiles,
    wait_distribution: tail.wait_distribution,
    margins: { response_percentiles, wait_percentiles },
    stats: { ...solution.stats, visits: tail.stats.visits },
    notes: [...solution.notes, "The percentiles come from a simulation.", ...tail.notes],
  };
}

/** The answer of the nearest model with product form, or why it has none; nothing if that would take long. */
export async function withProductForm(
  run: typeof runJob,
  json: string,
): Promise<Solution | string | undefined> {
  const nearest = library.with_product_form(json);
  const options: Options = { method: "quick", digits: 5 };
  try {
    const cost = await run("estimate", [nearest, options], { urgent: true });
    if (cost.seconds > COMPARISON_SECONDS || typeof cost.relative_error !== "number") return undefined;
    return (await run("solve", [nearest, options], { urgent: true })).solution;
  } catch (thrown) {
    // A cancelled task fails again at its next job.
    const { kind, message } = Failure.from(thrown);
    return kind === "invalid" ? message : undefined;
  }
}

/** Hands each result so far to `show`. A `preview` is kept short, and gives no final result. */
export async function simulate(
  run: typeof runJob,
  json: string,
  options: Options,
  { preview, show }: { preview: boolean; show: (soFar: Solved) => void },
): Promise<Solved | undefined> {
  const limited = preview ? { ...options, max_visits: PREVIEW_VISITS } : options;
  const solved = await run("solve_gradually", [json, limited, throttled(REDRAW_MS, show)], { urgent: true });
  if (!preview) return solved;
  show(solved);
  return undefined;
}
