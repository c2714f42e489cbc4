// Keeps edited work in the browser, so that neither a reload nor a link loses it.

import { effect, signal, untracked } from "@preact/signals";
import { isDraft } from "./draft";
import { isRecord } from "./json";
import { announce } from "./notices";
import { load, store } from "./storage";
import { type PageState, edits, opened, state } from "./store";

export interface Work {
  /** Edits between two openings replace one another. */
  id: number;
  time: number;
  state: PageState;
}

const MOST_KEPT = 8;

function isWork(value: unknown): value is Work {
  return (
    isRecord(value) && typeof value.time === "number" && isRecord(value.state) && isDraft(value.state.model)
  );
}

function stored(): Work[] {
  const found = load("recent");
  return Array.isArray(found) ? found.filter(isWork) : [];
}

/** Newest first. */
export const recent = signal(stored());

/** Whether the page shows this work, in whichever view. */
export function isShown(work: Work): boolean {
  const text = (state: PageState): string => JSON.stringify({ ...state, view: undefined });
  return text(work.state) === text(state.peek());
}

export function keepRecent(): void {
  let id = 0;
  let editsAtOpening = 0;
  let warned = false;
  effect(() => {
    if (opened.value === 0) return;
    id = stored().find(isShown)?.id ?? Math.random();
    editsAtOpening = edits.peek();
  });
  effect(() => {
    const work = { id, time: Date.now(), state: state.value };
    if (edits.value === editsAtOpening) return;
    // Read again, since another tab may have written.
    const kept = [{ ...work, id }, ...stored().filter((other) => other.id !== id)].slice(0, MOST_KEPT);
    if (store("recent", kept)) {
      recent.value = kept;
    } else if (!warned) {
      warned = true;
      untracked(() => announce("This browser will not store your work. Save it, or keep its link."));
    }
  });
}
