// Finished measurements, as the browser's storage and a link keep them.

import { cores } from "../../engine/jobs";
import type { Timing, TrialOutcome } from "../../engine/types";
import { counted } from "../../format";
import { isRecord } from "../../state/json";

export interface Measurements {
  /** A hash of what was measured, apart from the numbers of workers, which differ among computers. */
  key: string;
  pool: number;
  /** The browser and the computer. */
  where: string;
  date: string;
  rows: MeasuredRow[];
}

interface MeasuredRow {
  /** The index of its trial among the plan's, when those that differ only in their workers count as one. */
  entry: number;
  workers: number;
  runs: Timing[];
  /** Unless it has finished. */
  outcome?: TrialOutcome;
}

/** More than any experiment has. */
const MOST_ROWS = 500;
const LONGEST_LABEL = 200;

/** FNV-1a. */
export function hash(text: string): string {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  return (state >>> 0).toString(36);
}

export function thisComputer(): string {
  const named = (names: [RegExp, string][]): string | undefined =>
    names.find(([pattern]) => pattern.test(navigator.userAgent))?.[1];
  const browser = named([
    [/Firefox/, "Firefox"],
    [/Edg\//, "Edge"],
    [/Chrome/, "Chrome"],
    [/Safari/, "Safari"],
  ]);
  const system = named([
    [/Android/, "Android"],
    [/iPhone|iPad/, "iOS"],
    [/Windows/, "Windows"],
    [/Mac/, "macOS"],
    [/Linux/, "Linux"],
  ]);
  return `${browser ?? "a browser"}${system ? ` on ${system}` : ""}, with ${counted(cores, "hardware thread")}`;
}

/** With times to a microsecond, which is finer than a browser's clock, and keeps a link short. */
export function shortened(run: Timing): Timing {
  const isTime = (key: string): boolean => key === "seconds" || key in (run.phases ?? {});
  const round = (key: string, value: unknown): unknown =>
    isTime(key) ? Number(Number(value).toFixed(6)) : value;
  return JSON.parse(JSON.stringify(run, round)) as Timing;
}

const isAmount = (value: unknown): value is number => typeof value === "number" && value >= 0;
const isCount = (value: unknown, most: number): boolean =>
  isAmount(value) && Number.isInteger(value) && value <= most;
const isLabel = (value: unknown): boolean => typeof value === "string" && value.length <= LONGEST_LABEL;

function isRun(run: unknown): boolean {
  if (!isRecord(run)) return false;
  const { seconds, accuracy, fingerprint, throughput, phases, ...optional } = run;
  return (
    isAmount(seconds) &&
    ["exact", "floating", "approximate"].some((known) => known === accuracy) &&
    isLabel(fingerprint) &&
    Array.isArray(throughput) &&
    throughput.every(isAmount) &&
    Object.values({ ...optional, ...(isRecord(phases) && phases) }).every(
      (value) => value === null || isAmount(value),
    )
  );
}

function isRow(row: unknown): boolean {
  if (!isRecord(row) || !Array.isArray(row.runs) || !row.runs.every(isRun)) return false;
  const { state, cause } = isRecord(row.outcome) ? row.outcome : { state: undefined, cause: undefined };
  const hasEnded =
    row.outcome === undefined
      ? row.runs.length > 0
      : state === "skipped" || state === "stopped" || (state === "refused" && typeof cause === "string");
  return hasEnded && isCount(row.entry, MOST_ROWS) && isCount(row.workers, 1024) && row.workers !== 0;
}

/** A link or the storage can hold anything. */
export function isMeasurements(value: unknown): value is Measurements {
  if (!isRecord(value) || !Array.isArray(value.rows) || value.rows.length > MOST_ROWS) return false;
  return (
    [value.key, value.where, value.date].every(isLabel) && isAmount(value.pool) && value.rows.every(isRow)
  );
}
