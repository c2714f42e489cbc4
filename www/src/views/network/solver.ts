// Keeps the answer in step with the model. A quick answer with a known error comes first, and the exact one follows.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { isHeld } from "../../engine/answering";
import { wantedWorkers } from "../../engine/jobs";
import { PATIENCE_SECONDS, Task } from "../../engine/task";
import type { Estimate, Model, Solution, Solved, Stage, Stages } from "../../engine/types";
import { warmUp } from "../../engine/warmUp";
import { soundModel } from "../../state/model";
import { opened } from "../../state/store";
import { loadFactor, loaded } from "./load";
import { method } from "./settings";
import { simulate, simulationOptions, sketchOptions, withProductForm } from "./simulation";

/** After a first solve that took longer, the figures do not try to follow the slider. */
const SKETCH_SECONDS = 3;
/** The slider has come to rest after this long. */
const REST_MS = 250;

export interface Answer extends Solved {
  /** At the `load`, which is a factor on the editor's. */
  model: Model;
  load: number;
  /** Beside a simulated answer: the one that product form would give, or why there is none. */
  productForm?: Solution | string;
}

export const task = new Task<void>();
/** The cost of the answer that was asked for, once known. */
export const estimate = signal<Estimate | undefined>(undefined);

interface Latest {
  /** The question without its load. */
  subject: string | undefined;
  answer: Answer;
  /** Whether it is the answer that was asked for, and not one for the meantime. */
  isFinal: boolean;
  /** An approximation without a bound, if one was shown first. */
  preview?: Answer;
  /** The settings of the simulation, if the answer comes from one. */
  sampling?: string;
}

const latest = signal<Latest | undefined>(undefined);

/** All that a solution depends on, but for the load. Renaming a station does not restart a long solve. */
const subject = computed((): string | undefined => {
  const model = soundModel.value?.model;
  const labels = ["name", "time_unit", "what_if", "description", "question", "answer", "cost", "measured"];
  const unlabelled = (key: string, value: unknown): unknown => (labels.includes(key) ? undefined : value);
  return model && JSON.stringify([model, method.value, wantedWorkers.value, opened.value], unlabelled);
});

const question = computed(() => subject.value && `${subject.value} ${loadFactor.value}`);
const sampling = computed(() => JSON.stringify(simulationOptions.value));

/** Whether `shown` belongs to an earlier model. One at another load does not, since it names its load. */
export const isStale = computed(
  () =>
    latest.value === undefined ||
    latest.value.subject !== subject.value ||
    (latest.value.sampling ?? sampling.value) !== sampling.value,
);
export const isCurrent = computed(() => !isStale.value && latest.value?.answer.load === loadFactor.value);
export const isPreview = computed(
  () => latest.value !== undefined && latest.value.answer === latest.value.preview,
);

/** Why the solve of the model on the screen failed. */
export const problem = computed(() => (loaded.value.value ? task.problem.value : undefined));

/** How far that solve has got. */
export const solving = computed(() => {
  if (problem.value) return "error";
  if (isCurrent.value && latest.value?.isFinal) return "done";
  return task.state.value === "running" || task.state.value === "idle" ? "running" : "waiting";
});

/** The last subject whose solve ran as far as it goes without a click. */
const settled = signal<string | undefined>(undefined);
export const hasSettled = computed(() => settled.value !== undefined && settled.value === subject.value);

/** The best answer at hand: the result, one for the meantime, or an earlier model's. */
export const shown = computed((): Answer | undefined => {
  const model = isCurrent.value ? loaded.value.value?.model : undefined;
  return latest.value && { ...latest.value.answer, model: model ?? latest.value.answer.model };
});

/** The answer on the screen, if it can be pinned, saved and built on: no preview, and no earlier model's. */
export const usable = computed(() => (isStale.value || isPreview.value ? undefined : shown.value));
const hasFigures = computed(() => isCurrent.value && !isPreview.value);

effect(() => {
  isHeld.value = task.state.value === "running" && !hasFigures.value;
  if (task.state.value === "done") settled.value = subject.peek();
});

/** The preview that the shown result replaced. */
export const replacedPreview = computed(() => (isPreview.value ? undefined : latest.value?.preview));

/** Solves the current model; if `confirmed`, however long that takes. */
export function solve(confirmed: boolean): void {
  const valid = loaded.value.value;
  if (!valid) {
    task.cancel();
    return;
  }
  const asked = { subject: subject.value };
  const at = { model: valid.model, load: loadFactor.value };
  const settings = sampling.value;
  const before = isCurrent.value ? undefined : usable.value?.solution;
  const isSliding = before && (before.method === "simulation" || before.stats.seconds < SKETCH_SECONDS);
  if (!isCurrent.value) estimate.value = undefined;
  task.start(async (run) => {
    if (isSliding) {
      const options = sketchOptions(method.value === "auto" ? "quick" : method.value);
      const solved = await run("solve", [valid.json, options], { urgent: true });
      latest.value = { ...asked, answer: { ...solved, ...at }, isFinal: false };
      await new Promise((resolve) => setTimeout(resolve, REST_MS));
    }
    const asking = { ...simulationOptions.value, method: method.value };
    const showCost = (cost: Estimate): void => {
      estimate.value = cost;
    };
    const stages: Partial<Stages> & { last: Stage } = isCurrent.value
      ? { last: await run("last_stage", [valid.json, asking], { urgent: true }) }
      : await run("begin_solving", [valid.json, asking, PATIENCE_SECONDS, showCost], { urgent: true });
    const { interim = [], last: final } = stages;
    let { ahead } = stages;
    showCost(final.cost);
    const needsClick = final.cost.seconds > PATIENCE_SECONDS && !confirmed;

    const show = async ({ options }: Stage, isFinal: boolean): Promise<void> => {
      // Once there are figures to work with, the user's own questions go first.
      const background = hasFigures.value && !confirmed;
      const solved =
        ahead ?? (await run("solve", [valid.json, options], { urgent: !background, background }));
      ahead = undefined;
      // A stage that runs out of its budget can return less than the one before it.
      const errorOf = (found?: Solved): number => found?.solution.relative_error ?? Infinity;
      if (!isFinal && isCurrent.value && errorOf(solved) > errorOf(latest.value?.answer)) return;
      const answer = { ...solved, ...at };
      const earlier = isCurrent.value ? latest.value?.preview : undefined;
      const isRough = !isFinal && errorOf(solved) === Infinity;
      latest.value = { ...asked, answer, isFinal, preview: isRough ? answer : earlier };
    };
    if (final.cost.method === "simulation") {
      const productForm = await withProductForm(run, valid.json);
      const showSimulated = (solved: Solved, isFinal = false): void => {
        const answer = { ...solved, ...at, productForm };
        latest.value = { ...asked, answer, isFinal, sampling: settings };
      };
      const reporting = { preview: needsClick, show: showSimulated };
      const solved = await simulate(run, valid.json, final.options, reporting);
      if (solved) showSimulated(solved, true);
      return;
    }
    // Their failure is no failure of the solve, and a cancelled task fails again at its next job.
    for (const stage of interim) await show(stage, false).catch(() => undefined);
    if (needsClick) return;
    await show(final, true);
    warmUp();
  });
}

let answered: string | undefined;
let sampled: string | undefined;

/** Solves each new model until the returned function is called. A solve under way runs on after that. */
export function followModel(): () => void {
  return effect(() => {
    const asked = question.value;
    // An error names stations, so it is worded again after any edit.
    const failed = task.state.peek() === "error" && loaded.value.value !== undefined;
    // A simulation's settings do not restart an analytic solve.
    const isAnalytic = (estimate.peek()?.method ?? "simulation") !== "simulation";
    const isResampled = sampling.value !== sampled && !isAnalytic;
    sampled = sampling.value;
    if (asked === answered && !failed && !isResampled) return;
    answered = asked;
    untracked(() => batch(() => solve(false)));
  });
}
