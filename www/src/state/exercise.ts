// A model with a question is an exercise: its results stay hidden until the reader has predicted them.

import { computed, effect, signal } from "@preact/signals";
import { isRecord } from "./json";
import { draft } from "./model";
import { load, store } from "./storage";
import { linkState, opened } from "./store";

export const exercise = linkState("exercise", { hides: true });

/** Whether the form for the exercise's texts is open. Opening another model closes it. */
export const writing = signal(false);
effect(() => {
  if (opened.value > 0) writing.value = false;
});

const stored = load("predictions", "sessionStorage");

/** By question. They last as long as the tab, and enter no link, so a lecturer's trial run spoils nothing. */
const predictions = signal(new Map(isRecord(stored) ? Object.entries(stored) : []));

export const prediction = computed((): string | undefined => {
  const found = predictions.value.get(draft.value.question ?? "");
  return typeof found === "string" ? found : undefined;
});

/** Answers the question on the screen, or with `undefined`, asks it afresh. */
export function predict(text: string | undefined): void {
  predictions.value = new Map(predictions.peek()).set(draft.peek().question ?? "", text);
  store("predictions", Object.fromEntries(predictions.peek()), "sessionStorage");
}

export const asksFirst = computed(() => Boolean(draft.value.question?.trim()) && exercise.value.hides);

/** The question that was last written in this tab. */
export const ownQuestion = signal<string | undefined>(undefined);

/** Whether the results are hidden now. */
export const isPredicting = computed(
  () => asksFirst.value && prediction.value === undefined && !writing.value,
);

/** The form shows the answer, so a student gets to it only after a prediction. */
export const mayWrite = computed(() => !isPredicting.value || ownQuestion.value === draft.value.question);
