// The scenario as the editor holds it: a scenario file's JSON, in which any cell may be wrong.

import { computed } from "@preact/signals";
import { download } from "../../download";
import { library } from "../../engine/library";
import type { CorunScenario, CorunTraffic, CorunWorkload } from "../../engine/types";
import type { Cell } from "../../state/draft";
import { isRecord } from "../../state/json";
import { linkState } from "../../state/store";

export type PhaseKey = keyof CorunTraffic | "duration_ns";
export type Phase = Partial<Record<PhaseKey, Cell>> & { cores?: unknown };
type WorkloadKey = Exclude<keyof CorunWorkload, "phases">;
export type Workload = Partial<Record<WorkloadKey, Cell>> & { phases: Phase[] };
export type SettingKey = Exclude<keyof CorunScenario, "workloads" | "bursts">;
type Scenario = Partial<Record<SettingKey | "version", Cell>> & {
  bursts?: unknown;
  workloads: Workload[];
};

/** The characters of all sequences that a link carries. They deflate to about a quarter. */
const LINK_ROOM = 60_000;

export const BODYTRACK: Scenario = { version: 1, ...library.corun_bodytrack() };
export const PARSEC: Scenario = { version: 1, ...library.corun_parsec(), bursts: true };

/** A link can hold anything in its place. */
const opening: unknown = BODYTRACK;

export const slice = linkState("corun", {
  scenario: opening,
  /** The workload whose phases are shown. */
  selected: 0,
  unit: "ms",
  // How traces are read.
  step_ns: "",
  phases: "8",
  fixed_latency_ns: "45",
  latency_unit: "ns",
  cores_apart: false,
});

const stored = computed(() => slice.value.scenario);

/** As much of whatever a link held as has the shape of a scenario. */
export const scenario = computed((): Scenario => {
  const records = (list: unknown): Record<string, unknown>[] =>
    Array.isArray(list) ? list.filter(isRecord) : [];
  const found = isRecord(stored.value) ? stored.value : {};
  const workloads = records(found.workloads).map((workload) => ({
    ...workload,
    phases: records(workload.phases),
  }));
  return { ...found, workloads };
});

export const selected = computed((): number =>
  scenario.value.workloads[slice.value.selected] ? slice.value.selected : 0,
);

export const nameOf = (workload: Workload, index: number): string =>
  String(workload.name ?? `workload ${index + 1}`);
export const isFromTrace = (workload: Workload): boolean => workload.step_ns !== undefined;

/** What a trace's workload is known by, whatever its name and copies, also after Undo. */
export const fingerprint = (workload: Workload): string =>
  JSON.stringify([workload.step_ns, workload.phases]);

/** The sequences that are too long for a link, with their phases. They last as long as the page. */
const held = new Map<string, Pick<Workload, "phases" | "sequence">>();

export const isHeld = (workload: Workload): boolean =>
  isFromTrace(workload) && held.has(fingerprint(workload));

/** `workload` as a link carries it beside `others`: if need be with each phase's whole time, and no sequence. */
export function forLink(workload: CorunWorkload, others: Workload[]): Workload {
  const { sequence, phases, ...rest } = workload;
  const taken = others.reduce((sum, other) => sum + String(other.sequence ?? "").length, 0);
  if (!sequence || !rest.step_ns || taken + sequence.length <= LINK_ROOM) return workload;
  const times = library.corun_phase_times(sequence, rest.step_ns, phases.length);
  const timed = phases.map((phase, index) => ({ duration_ns: times[index], ...phase }));
  const short = { ...rest, phases: timed.filter((phase) => phase.duration_ns) };
  held.set(fingerprint(short), { phases, sequence });
  return short;
}

/** The scenario file, with every sequence. */
export const scenarioJson = computed((): string => {
  const whole = (workload: Workload): Workload => ({
    ...workload,
    ...(isHeld(workload) && held.get(fingerprint(workload))),
  });
  return JSON.stringify({ ...scenario.value, workloads: scenario.value.workloads.map(whole) });
});

/** Whether the scenario is the experiment that the simulator measured. */
export const isBodytrack = computed(() => scenarioJson.value === JSON.stringify(BODYTRACK));

export const saveScenario = (): void => download("co-run scenario", "json", `${scenarioJson.value}\n`);

/** Edits a copy of the scenario. Name the `field` to make one undo step of its keystrokes. */
export function editScenario(change: (scenario: Scenario) => void, field?: string): void {
  const copy = structuredClone(scenario.peek());
  change(copy);
  slice.edit({ scenario: copy }, field);
}

export function editWorkload(index: number, change: (workload: Workload) => void, field?: string): void {
  editScenario(({ workloads }) => workloads[index] && change(workloads[index]), field && `${index}.${field}`);
}

/** An empty cell stands for the default. */
export const orNothing = (text: string): string | undefined => (text.trim() === "" ? undefined : text);
