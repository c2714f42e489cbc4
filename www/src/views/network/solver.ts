// Keeps the answer in step with the model.

import { batch, computed, effect, signal, untracked } from "@preact/signals";
import { type runJob, wantedWorkers } from "../../engine/jobs";
import { Task } from "../../engine/task";
import type { Estimate, Model, Options, Solved } from "../../engine/types";
import { type ValidModel, validModel } from "../../state/model";
import { opened } from "../../state/store";
import { method } from "./settings";

/** Work estimated at more than this waits for a click. */
const PATIENCE_SECONDS = 10;
/** Work estimated at more than this gets a preview, which itself may take no longer. */
const PREVIEW_SECONDS = 0.7;

export interface Answer extends Solved {
  model: Model;
}

/** Its result is `"waiting"` if the work needs a click. */
export const task = new Task<"solved" | "waiting">();
/** The cost of the current model, once known. */
export const estimate = signal<Estimate | undefined>(undefined);

/** The latest answer and the latest preview, each with the question that it answers. */
const latest = signal<{ question: string; answer: Answer; preview?: Answer } | undefined>(undefined);

/** All that a solution depends on. Renaming a station does not restart a long solve. */
const question = computed((): string | undefined => {
  const model = validModel.value?.model;
  const labels = ["name", "time_unit", "what_if"];
  const unlabelled = (key: string, value: unknown): unknown => (labels.includes(key) ? undefined : value);
  return model && JSON.stringify([model, method.value, wantedWorkers.value, opened.value], unlabelled);
});

/** Whether `shown` belongs to the model on the screen. */
export const isCurrent = computed(
  () => latest.value !== undefined && latest.value.question === question.value,
);
export const isPreview = computed(
  () => latest.value !== undefined && latest.value.answer === latest.value.preview,
);

/** The best answer at hand: the result, a preview of it, or an earlier model's. */
export const shown = computed((): Answer | undefined => {
  const model = isCurrent.value ? validModel.value?.model : undefined;
  return latest.value && { ...latest.value.answer, model: model ?? latest.value.answer.model };
});

/** The preview that the shown result replaced. */
export const replacedPreview = computed(() => (isPreview.value ? undefined : latest.value?.preview));

/** Solves the current model; if `confirmed`, however long that takes. */
export function solve(confirmed: boolean): void {
  const [valid, asked] = [validModel.value, question.value];
  if (!valid || asked === undefined) {
    task.cancel();
    return;
  }
  estimate.value = undefined;
  task.start(async (run) => {
    const [options, cost] = await plan(run, valid);
    estimate.value = cost;
    let preview = isCurrent.value ? latest.value?.preview : undefined;
    if (!preview && cost.seconds > PREVIEW_SECONDS && cost.accuracy !== "approximate") {
      preview = await approximate(run, valid);
      if (preview) latest.value = { question: asked, answer: preview, preview };
    }
    if (cost.seconds > PATIENCE_SECONDS && !confirmed) return "waiting";
    const solved = await run("solve", [valid.json, options], { urgent: true });
    latest.value = { question: asked, answer: { ...solved, model: valid.model }, preview };
    return "solved";
  });
}

/** Mean power takes the distributions, so a model with power gets them too when they come cheap. */
async function plan(run: typeof runJob, { model, json }: ValidModel): Promise<[Options, Estimate]> {
  const cost = (options: Options): Promise<Estimate> => run("estimate", [json, options], { urgent: true });
  const means: Options = { method: method.value };
  const ofMeans = await cost(means);
  if (!model.stations.some((station) => station.power)) return [means, ofMeans];
  const all = { ...means, marginals: true };
  const ofAll = await cost(all).catch(() => undefined);
  const cheap = ofAll?.accuracy === ofMeans.accuracy && ofAll.seconds < PREVIEW_SECONDS;
  return cheap ? [all, ofAll] : [means, ofMeans];
}

/** The best approximation that is quick. Its failure is no failure of the solve. */
async function approximate(run: typeof runJob, { model, json }: ValidModel): Promise<Answer | undefined> {
  for (const method of ["linearizer", "schweitzer"] as const) {
    const call = [json, { method }] satisfies [string, Options];
    const cost = await run("estimate", call, { urgent: true }).catch(() => undefined);
    if (!cost || cost.seconds > PREVIEW_SECONDS) continue;
    const solved = await run("solve", call, { urgent: true }).catch(() => undefined);
    if (solved) return { ...solved, model };
  }
  return undefined;
}

let answered: string | undefined;

/** Solves each new model until the returned function is called. A solve under way runs on after that. */
export function followModel(): () => void {
  return effect(() => {
    const asked = question.value;
    // An error names stations, so it is worded again after any edit.
    const failed = task.state.peek() === "error" && validModel.value !== undefined;
    if (asked === answered && !failed) return;
    answered = asked;
    untracked(() => batch(() => solve(false)));
  });
}
