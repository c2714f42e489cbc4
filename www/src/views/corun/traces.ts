// Opens files, and reads traces again when their settings change.

import { batch, computed, signal } from "@preact/signals";
import type { runJob } from "../../engine/jobs";
import { library } from "../../engine/library";
import { Failure } from "../../engine/failure";
import { Task } from "../../engine/task";
import type { CorunScenario, CorunTrace, OpenedJson } from "../../engine/types";
import { announce } from "../../state/notices";
import {
  BODYTRACK,
  PARSEC,
  type Workload,
  fingerprint,
  forLink,
  isFromTrace,
  orNothing,
  scenario,
  slice,
} from "./scenario";

const SYNTHETIC_REQUESTS = 30_000;

/** What this page knows of a trace beyond its phases. No link carries it. */
export interface Source extends Omit<CorunTrace, "workload"> {
  file: File;
  settings: string;
}

const sources = signal(new Map<string, Source>());
export const sourceOf = (workload: Workload): Source | undefined =>
  isFromTrace(workload) ? sources.value.get(fingerprint(workload)) : undefined;

export const reading = new Task<void>();
export const readingName = signal("");
/** Files that were chosen and are not open yet. After a fault they wait for other settings. */
export const waiting = signal<File[]>([]);

const machine = computed(() =>
  JSON.stringify({ ...scenario.value, default_requests: undefined, workloads: [] }),
);
const form = computed(() => {
  const { step_ns, phases, fixed_latency_ns, latency_unit, cores_apart } = slice.value;
  const numbers = {
    step_ns: orNothing(step_ns),
    phases: orNothing(phases),
    fixed_latency_ns: orNothing(fixed_latency_ns),
  };
  return JSON.stringify({ ...numbers, latency_unit, cores_apart });
});
const settings = computed(() => machine.value + form.value);

/** The first trace that was read with other settings than those on the screen. */
export const outdated = computed((): Source | undefined =>
  scenario.value.workloads.map(sourceOf).find((source) => source && source.settings !== settings.value),
);

async function readTrace(run: typeof runJob, file: File, others: () => Workload[]): Promise<Workload> {
  const used = settings.peek();
  const { workload, ...trace } = await run("corun_trace", [file, machine.peek(), form.peek()]);
  const linked = forLink(workload, others());
  sources.value = new Map(sources.peek()).set(fingerprint(linked), { ...trace, file, settings: used });
  return linked;
}

function openScenario({ json, notes }: OpenedJson): void {
  const { workloads, ...rest } = JSON.parse(json) as CorunScenario;
  for (const note of notes) announce(note);
  const linked: Workload[] = [];
  for (const workload of workloads) linked.push(forLink(workload, linked));
  slice.edit({ scenario: { ...rest, workloads: linked }, selected: 0 });
}

/** Files that join whatever is there. */
const additions = new WeakSet<File>();

/** An example that nobody has changed makes way for the first trace that is opened. */
function staying(file: File): Workload[] {
  const { workloads } = scenario.peek();
  const isExample = [BODYTRACK, PARSEC].some(
    (example) => JSON.stringify(example.workloads) === JSON.stringify(workloads),
  );
  return isExample && !additions.has(file) ? [] : workloads;
}

/** A lone trace runs beside a copy of itself. */
function addTrace(read: Workload, file: File): void {
  const copies = staying(file).length + waiting.peek().length > 0 ? 1 : 2;
  const workloads = [...staying(file), { ...read, name: file.name.replace(/\.\w+$/, ""), copies }];
  slice.edit({ scenario: { ...scenario.peek(), workloads }, selected: workloads.length - 1 });
}

async function open(run: typeof runJob, file: File): Promise<void> {
  const opened = await run("corun_open", [file]);
  const read = opened ? undefined : await readTrace(run, file, () => staying(file));
  batch(() => {
    waiting.value = waiting.peek().filter((other) => other !== file);
    if (opened) openScenario(opened);
    if (read) addTrace(read, file);
  });
}

async function refresh(run: typeof runJob, source: Source): Promise<void> {
  const isOwn = (workload: Workload): boolean => sourceOf(workload) === source;
  const stale = new Set(scenario.peek().workloads.filter(isOwn).map(fingerprint));
  const read = await readTrace(run, source.file, () =>
    scenario.peek().workloads.filter((other) => !isOwn(other)),
  );
  const workloads = scenario.peek().workloads.map((workload) => {
    const { name, copies, start_ns, stagger_ns } = workload;
    return stale.has(fingerprint(workload)) ? { ...read, name, copies, start_ns, stagger_ns } : workload;
  });
  // It follows from an edit of the settings, and is undone with that.
  slice.show({ scenario: { ...scenario.peek(), workloads } });
}

/** Opens the files that wait, and brings the traces up to date. */
export function read(): void {
  reading.start(async (run) => {
    for (;;) {
      const [chosen] = waiting.peek();
      const source = outdated.peek();
      const file = chosen ?? source?.file;
      if (!file) return;
      readingName.value = file.name;
      try {
        await (chosen || !source ? open(run, file) : refresh(run, source));
      } catch (thrown) {
        const { message, kind, place } = Failure.from(thrown);
        throw new Failure(`could not read ${file.name}: ${message}`, kind, place);
      }
    }
  });
}

export function openFiles(files: File[]): void {
  waiting.value = reading.state.peek() === "running" ? [...waiting.peek(), ...files] : files;
  read();
}

export const syntheticTrace = (): File =>
  new File([library.corun_synthetic_trace(SYNTHETIC_REQUESTS)], "synthetic bursts.csv");

export function addSyntheticTrace(): void {
  const file = syntheticTrace();
  additions.add(file);
  openFiles([file]);
}

/** Reads again at each change of the settings, until the returned function is called. */
export function followSettings(): () => void {
  const stop = computed(() => [settings.value, outdated.value]).subscribe(() => {
    if (reading.state.peek() === "cancelled") waiting.value = [];
    read();
  });
  return () => {
    stop();
    reading.cancel();
  };
}
