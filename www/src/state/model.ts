// The network model that the views share.

import { computed } from "@preact/signals";
import { isLoaded, library } from "../engine/library";
import { type Failure, attempt } from "../engine/failure";
import type { Model } from "../engine/types";
import type { Draft } from "./draft";
import { edit, state } from "./store";

/** A model that the library has accepted. */
export interface ValidModel {
  /** For names, lengths and labels. */
  model: Model;
  /** For the library's functions, which read its numbers exactly. */
  json: string;
}

/** What is in the editor, mistakes included. */
export const draft = computed((): Draft => state.value.model);

/** For a file with `what` of the model. */
export const fileName = (what: string): string => `${draft.value.name ?? "model"} ${what}`;

/** Throws the model's first mistake. */
export function checkModel(model: Draft | Model): ValidModel {
  const json = JSON.stringify(model);
  return { model: library.check_model(json), json };
}

const checked = computed(() => (isLoaded.value ? attempt(() => checkModel(draft.value)) : undefined));

/** The editor's model, or `undefined` while it has a problem or the library has not arrived. */
export const validModel = computed((): ValidModel | undefined => checked.value?.value);
/** Why it has no solution: a mistake, or too much load. */
export const modelProblem = computed((): Failure | undefined => checked.value?.problem);
export const mistake = computed(() => (modelProblem.value?.saturation ? undefined : modelProblem.value));

/** The editor's model if it has no mistake. It may be overloaded, and then needs a plan all the more. */
export const soundModel = computed((): ValidModel | undefined => {
  if (!modelProblem.value?.saturation) return validModel.value;
  const json = JSON.stringify(draft.value);
  return { model: library.read_model(new TextEncoder().encode(json)).model, json };
});

/** Edits a copy of the model. Name the `field` to make one undo step of its keystrokes. */
export function editModel(change: (model: Draft) => void, field?: string): void {
  const model = structuredClone(draft.peek());
  change(model);
  edit({ model }, field);
}
