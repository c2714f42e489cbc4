// Keeps the address bar and the page's state in step.

import { computed, effect, signal } from "@preact/signals";
import { isLoaded, library, libraryLoaded } from "../engine/library";
import { type Failure, attempt } from "../engine/failure";
import type { Display } from "./display";
import { type Draft, isDraft } from "./draft";
import { isRecord, parseExactly } from "./json";
import { announce } from "./notices";
import { isShown, recent } from "./recent";
import { type PageState, open, state } from "./store";

/** Safari allows 100 writes to the history in 30 seconds. */
const BURST = { writes: 60, ms: 30_000, thenEveryMs: 1000 };

interface OpenProblem {
  source: string;
  problem: Failure;
  /** Opens it with its mistake, if the editor can hold it. */
  openAnyway?: () => void;
}

/** Why the last file or link did not open. The next change of model clears it. */
export const openProblem = signal<OpenProblem | undefined>(undefined);

/** The fragment for what is on the screen, unless that is too large for a link. */
export const fragment = computed(() =>
  attempt(() => (isLoaded.value ? library.encode_link(JSON.stringify(state.value)) : "")),
);

export const hasLink = (): boolean => location.hash.length > 1;

function decode(link: string): PageState {
  const text = library.decode_link(link);
  const plain = JSON.parse(text) as unknown;
  const exact = parseExactly(text);
  const found = isRecord(plain) ? plain : {};
  const model = isRecord(exact) ? exact.model : undefined;
  // The library says what is wrong with a model that the editor cannot hold, or fills in its defaults.
  const editable = isDraft(model) ? model : (library.check_model(JSON.stringify(model ?? {})) as Draft);
  return { ...found, view: typeof found.view === "string" ? found.view : undefined, model: editable };
}

function openLink(hash: string): boolean {
  const { value, problem } = attempt(() => decode(hash.slice(1)));
  if (problem) {
    openProblem.value = { source: "The link", problem };
    return false;
  }
  open(value);
  openProblem.value = undefined;
  return true;
}

function writeAddress(): void {
  const address = new URL(location.href);
  address.hash = fragment.peek().value ?? "";
  // A sandboxed frame has no history of its own.
  attempt(() => history.replaceState(null, "", address));
}

/** Sets or removes a parameter of the address's query. Those belong to a window, and not to the work. */
export function setQuery(name: "display" | "threads", value?: string): void {
  const address = new URL(location.href);
  if (value === undefined) address.searchParams.delete(name);
  else address.searchParams.set(name, value);
  attempt(() => history.replaceState(null, "", address));
}

/** Opens the address's link, or else the last work, and from then on keeps the address current. */
export function followAddress(): void {
  const [latest] = recent.value;
  if (!hasLink() || !openLink(location.hash)) {
    open(latest?.state ?? state.value);
  } else if (latest && !recent.value.some(isShown) && !wasReloaded()) {
    announce("Your earlier work is kept under Recent.", {
      label: "Go back to it",
      run: () => open(latest.state),
    });
  }
  window.addEventListener("hashchange", ({ newURL }) => {
    // The event comes late, and the page may have written over the address since.
    const link = new URL(newURL).hash;
    void libraryLoaded().then(() => {
      if (link.length <= 1 || !openLink(link)) writeAddress();
    });
  });

  let writes: number[] = [];
  let timer: number | undefined;
  const write = (): void => {
    timer = undefined;
    writes.push(performance.now());
    writeAddress();
  };
  fragment.subscribe(() => {
    writes = writes.filter((time) => performance.now() - time < BURST.ms);
    if (writes.length < BURST.writes) write();
    else timer ??= window.setTimeout(write, BURST.thenEveryMs);
  });

  let model = state.value.model;
  effect(() => {
    if (state.value.model !== model) openProblem.value = undefined;
    model = state.value.model;
  });
}

function wasReloaded(): boolean {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  return navigation?.type === "reload";
}

/** Makes what is on the screen a place that the browser's Back returns to. */
export async function addHistoryEntry(): Promise<void> {
  await libraryLoaded();
  writeAddress();
  attempt(() => history.pushState(null, "", location.href));
}

/** The whole link to what is on the screen, without this computer's number of workers or its display mode. */
export function currentLink(display?: Display): string {
  const { value, problem } = fragment.value;
  if (problem) throw problem;
  const address = new URL(location.href);
  address.searchParams.delete("threads");
  address.searchParams.delete("display");
  if (display) address.searchParams.set("display", display);
  address.hash = value;
  return address.href;
}
