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

const checked = computed(() => {
  if (!isLoaded.value) return undefined;
  const json = JSON.stringify(draft.value);
  return attempt((): ValidModel => ({ model: library.check_model(json), json }));
});

/** The editor's model, or `undefined` while it has a mistake or the library has not arrived. */
export const validModel = computed((): ValidModel | undefined => checked.value?.value);
/** The editor's first mistake. */
export const modelProblem = computed((): Failure | undefined => checked.value?.problem);

/** Whether the model is sound, but its arrivals overload a station. */
export const isOverloaded = computed((): boolean => modelProblem.value?.saturation !== undefined);

/** Edits a copy of the model. Name the `field` to make one undo step of its keystrokes. */
export function editModel(change: (model: Draft) => void, field?: string): void {
  const model = structuredClone(draft.peek());
  change(model);
  edit({ model }, field);
}
