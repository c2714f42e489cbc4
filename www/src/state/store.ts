// Everything that a link holds, and the history of its edits.

import { batch, computed, signal } from "@preact/signals";
import { EXAMPLES } from "../content/examples";
import type { Draft } from "./draft";
import { isRecord } from "./json";

/** Beside `model` and `view`, each view or panel keeps a slice under a key of its own. */
export interface PageState {
  model: Draft;
  view?: string;
  [slice: string]: unknown;
}

const MOST_STEPS = 200;
/** Edits of one field are one step, until the typing pauses this long. */
const PAUSE_MS = 1500;

export const state = signal<PageState>({ model: EXAMPLES[0].model });
/** Counts the documents opened: files, links, examples and lessons. */
export const opened = signal(0);
/** Counts the user's edits, undone ones included. */
export const edits = signal(0);

const past = signal<PageState[]>([]);
const future = signal<PageState[]>([]);
let last = { field: "", time: 0 };

export const canUndo = computed(() => past.value.length > 0);
export const canRedo = computed(() => future.value.length > 0);

function remember(field = ""): void {
  const continued = field !== "" && field === last.field && performance.now() - last.time < PAUSE_MS;
  last = { field, time: performance.now() };
  if (!continued) past.value = [...past.peek(), state.peek()].slice(-MOST_STEPS);
  future.value = [];
}

/** A change to what is shown, which is no step to undo. */
export function show(change: Partial<PageState>): void {
  state.value = { ...state.peek(), ...change };
}

/** A change to the user's work. Name the `field` to make one step of its keystrokes. */
export function edit(change: Partial<PageState>, field?: string): void {
  batch(() => {
    remember(field);
    show(change);
    edits.value = edits.peek() + 1;
  });
}

/** Replaces everything. Undo brings back what was there. */
export function open(next: PageState): void {
  batch(() => {
    if (opened.peek() > 0) remember();
    state.value = next;
    opened.value = opened.peek() + 1;
  });
}

function travel(from: typeof past, to: typeof past): void {
  const target = from.value.at(-1);
  if (!target) return;
  last.field = "";
  batch(() => {
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, state.value];
    state.value = target;
    edits.value += 1;
  });
}

export const undo = (): void => travel(past, future);
export const redo = (): void => travel(future, past);

export interface Slice<T> {
  /** Reading it in a component or an effect subscribes to it. */
  readonly value: T;
  /** Changes what is shown, such as a tab or a scale. */
  show: (change: Partial<T>) => void;
  /** Changes the user's work: this can be undone, and is kept in the browser. */
  edit: (change: Partial<T>, field?: string) => void;
}

/**
 * A view's own state, which travels in the link under `key`. Keys and their meaning must stay, for old
 * links. A link can hold anything: a member whose type differs from its initial value's is reset, unless
 * that is `null`; what lies deeper is for the view to check.
 */
export function linkState<T extends object>(key: string, initial: T): Slice<T> {
  const stored = computed(() => state.value[key]);
  const current = computed((): T => {
    const found = isRecord(stored.value) ? Object.entries(stored.value) : [];
    const fitting = found.filter(([name, value]) => fits(value, (initial as Record<string, unknown>)[name]));
    return { ...initial, ...Object.fromEntries(fitting) };
  });
  const changed = (change: Partial<T>): Partial<PageState> => ({ [key]: { ...current.peek(), ...change } });
  return {
    get value(): T {
      return current.value;
    },
    show: (change) => show(changed(change)),
    edit: (change, field) => edit(changed(change), field && `${key}.${field}`),
  };
}

function fits(value: unknown, initial: unknown): boolean {
  if (initial === null || initial === undefined) return true;
  return value !== null && typeof value === typeof initial && Array.isArray(value) === Array.isArray(initial);
}
