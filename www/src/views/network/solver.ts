// Keeps the answer in step with the model. A quick answer with a known error comes first, and the exact one follows.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { isHeld } from "../../engine/answering";
import { wantedWorkers } from "../../engine/jobs";
import { PATIENCE_SECONDS, Task } from "../../engine/task";
import type { Estimate, Model, Solution, Solved, Stage, Stages } from "../../engine/types";
import { warmUp } from "../../engine/warmUp";
import { validModel } from "../../state/model";
import { opened } from "../../state/store";
import { method } from "./settings";
import { simulate, simulationOptions, withProductForm } from "./simulation";

export interface Answer extends Solved {
  model: Model;
  /** Beside a simulated answer: the one that product form would give, or why there is none. */
  productForm?: Solution | string;
}

/** Its result is `"waiting"` if the work needs a click. */
export const task = new Task<"solved" | "waiting">();
/** The cost of the answer that was asked for, once known. */
export const estimate = signal<Estimate | undefined>(undefined);

interface Latest {
  question: string;
  answer: Answer;
  /** Whether it is the answer that was asked for, and not one for the meantime. */
  isFinal: boolean;
  /** An approximation without a bound, if one was shown first. */
  preview?: Answer;
  /** The settings of the simulation, if the answer comes from one. */
  sampling?: string;
}

const latest = signal<Latest | undefined>(undefined);

/** All that a solution depends on. Renaming a station does not restart a long solve. */
const question = computed((): string | undefined => {
  const model = validModel.value?.model;
  const labels = ["name", "time_unit", "what_if", "description", "question", "answer", "cost"];
  const unlabelled = (key: string, value: unknown): unknown => (labels.includes(key) ? undefined : value);
  return model && JSON.stringify([model, method.value, wantedWorkers.value, opened.value], unlabelled);
});

const sampling = computed(() => JSON.stringify(simulationOptions.value));

/** Whether `shown` belongs to the model on the screen. */
export const isCurrent = computed(
  () =>
    latest.value !== undefined &&
    latest.value.question === question.value &&
    (latest.value.sampling ?? sampling.value) === sampling.value,
);
export const isFinal = computed(() => isCurrent.value && latest.value?.isFinal === true);
export const isPreview = computed(
  () => latest.value !== undefined && latest.value.answer === latest.value.preview,
);

/** How far the solve of the model on the screen has got. */
export const solving = computed(() => {
  if (task.problem.value) return "error";
  if (isFinal.value) return "done";
  return task.state.value === "running" || task.state.value === "idle" ? "running" : "waiting";
});

/** The best answer at hand: the result, one for the meantime, or an earlier model's. */
export const shown = computed((): Answer | undefined => {
  const model = isCurrent.value ? validModel.value?.model : undefined;
  return latest.value && { ...latest.value.answer, model: model ?? latest.value.answer.model };
});

/** The answer on the screen, if it can be pinned, saved and built on: no preview, and no earlier model's. */
export const usable = computed(() => (isCurrent.value && !isPreview.value ? shown.value : undefined));

effect(() => {
  isHeld.value = task.state.value === "running" && !usable.value;
});

/** The preview that the shown result replaced. */
export const replacedPreview = computed(() => (isPreview.value ? undefined : latest.value?.preview));

/** Solves the current model; if `confirmed`, however long that takes. */
export function solve(confirmed: boolean): void {
  const valid = validModel.value;
  const asked = question.value;
  if (!valid || asked === undefined) {
    task.cancel();
    return;
  }
  if (!isCurrent.value) estimate.value = undefined;
  const settings = sampling.value;
  task.start(async (run) => {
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

    const show = async ({ options, cost }: Stage, isFinal: boolean): Promise<void> => {
      // Once there are figures to work with, the user's own questions go first.
      const background = usable.value !== undefined && !confirmed;
      const solved =
        ahead ?? (await run("solve", [valid.json, options], { urgent: !background, background }));
      ahead = undefined;
      const answer = { ...solved, model: valid.model };
      const earlier = isCurrent.value ? latest.value?.preview : undefined;
      const isRough = !isFinal && typeof cost.relative_error !== "number";
      latest.value = { question: asked, answer, isFinal, preview: isRough ? answer : earlier };
    };
    if (final.cost.method === "simulation") {
      const productForm = await withProductForm(run, valid.json);
      const showSimulated = (solved: Solved, isFinal = false): void => {
        const answer = { ...solved, model: valid.model, productForm };
        latest.value = { question: asked, answer, isFinal, sampling: settings };
      };
      const preview = final.cost.seconds > PATIENCE_SECONDS && !confirmed;
      const solved = await simulate(run, valid.json, final.options, { preview, show: showSimulated });
      if (solved) showSimulated(solved, true);
      return solved ? "solved" : "waiting";
    }
    // Their failure is no failure of the solve, and a cancelled task fails again at its next job.
    for (const stage of interim) await show(stage, false).catch(() => undefined);
    if (final.cost.seconds > PATIENCE_SECONDS && !confirmed) return "waiting";
    await show(final, true);
    warmUp();
    return "solved";
  });
}

let answered: string | undefined;
let sampled: string | undefined;

/** Solves each new model until the returned function is called. A solve under way runs on after that. */
export function followModel(): () => void {
  return effect(() => {
    const asked = question.value;
    // An error names stations, so it is worded again after any edit.
    const failed = task.state.peek() === "error" && validModel.value !== undefined;
    // A simulation's settings do not restart an analytic solve.
    const isAnalytic = (estimate.peek()?.method ?? "simulation") !== "simulation";
    const isResampled = sampling.value !== sampled && !isAnalytic;
    sampled = sampling.value;
    if (asked === answered && !failed && !isResampled) return;
    answered = asked;
    untracked(() => batch(() => solve(false)));
  });
}
