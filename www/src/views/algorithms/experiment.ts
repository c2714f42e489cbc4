// A list of timed trials: forecast first, then run one after another, so that they never share a core.

import { computed, signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import type { Progress, runJob } from "../../engine/jobs";
import { PATIENCE_SECONDS, Task } from "../../engine/task";
import type { Timing, Trial, TrialSetup } from "../../engine/types";
import { counted } from "../../format";
import { load, store } from "../../state/storage";
import { type Measurements, hash, isMeasurements, shortened, thisComputer } from "./measurements";
import { type Subject, slice, workers } from "./settings";

/** The browser optimizes code as it runs, so a method's first trial is done again if it is this short. */
const WARM_UP_SECONDS = 0.5;

type Run = typeof runJob;

/** `tag` is whatever the panel needs to place the result. */
export interface Planned<Tag> {
  tag: Tag;
  subject: Subject;
  setup: TrialSetup;
}

export interface Row<Tag> extends Planned<Tag> {
  /** The forecast, until the first run replaces it. */
  trial: Trial;
  /** The finished runs. */
  runs: Timing[];
}

interface ExperimentOptions {
  /** The name under which its last measurements survive a reload. Without one, they are not kept or shared. */
  keptAs?: string;
  patienceSeconds?: number;
}

/** Measurements that are on the screen, and how they got there. */
export interface Shown {
  measurements: Measurements;
  source: "now" | "storage" | "link";
}

export class Experiment<Tag> {
  readonly task = new Task<"waiting" | "done">();
  /** It is `waiting` for a click. */
  readonly state = computed(() => {
    const state = this.task.state.value;
    if (state === "idle") return "running";
    return state === "done" ? (this.task.result.value ?? state) : state;
  });
  readonly label = signal("Estimating");
  readonly rows = signal<Row<Tag>[]>([]);
  /** Of a whole run. */
  readonly estimatedSeconds = signal(0);
  readonly shown = signal<Shown | undefined>(undefined);
  private plan: Planned<Tag>[] = [];
  private repeats = 1;
  private pool = 1;
  /** The plan's trials, each once whatever its workers, by their description. */
  private entries = new Map<string, Planned<Tag>>();
  private key = "";
  private isCutShort = false;

  constructor(private readonly options: ExperimentOptions = {}) {}

  /** Takes up a plan. The results of an equal plan are kept, unless a link brings its own. */
  follow(plan: Planned<Tag>[], repeats: number, pool: number): void {
    const equal = (a: Planned<Tag>, b?: Planned<Tag>): boolean =>
      a.subject.json === b?.subject.json && JSON.stringify(a.setup) === JSON.stringify(b.setup);
    const isSameSize = repeats === this.repeats && pool === this.pool && plan.length === this.plan.length;
    const isSame = isSameSize && plan.every((entry, index) => equal(entry, this.plan[index]));
    const linked = this.linked();
    if (isSame && !this.isCutShort && (!linked || linked === this.shown.peek()?.measurements)) return;
    this.plan = plan;
    this.repeats = repeats;
    this.pool = pool;
    this.entries = new Map(plan.map((planned) => [describe(planned), planned]));
    this.key = hash(JSON.stringify([[...this.entries.keys()], repeats, slice.value.workers]));
    const earlier = this.earlier();
    if (!earlier) {
      this.start(this.options.patienceSeconds ?? PATIENCE_SECONDS);
      return;
    }
    this.begin(async (run) => {
      await this.restore(earlier.measurements, run);
      return "done";
    });
    this.shown.value = earlier;
  }

  /** Forecasts, and runs if that takes no more than `patience`. */
  start(patience = Infinity): void {
    if (this.linked()) slice.show({ measurements: null });
    this.begin(async (run) => {
      this.rows.value = await this.forecast(this.plan, run);
      this.estimatedSeconds.value =
        this.repeats * this.rows.peek().reduce((sum, row) => sum + expectedSeconds(row), 0);
      if (this.estimatedSeconds.peek() > patience) return "waiting";
      await this.measure(run);
      this.keep();
      return "done";
    });
  }

  private begin(work: (run: Run) => Promise<"waiting" | "done">): void {
    this.isCutShort = false;
    this.label.value = "Estimating";
    this.rows.value = [];
    this.shown.value = undefined;
    this.task.start((run) =>
      work((name, args, options) => run(name, args, { ...options, workers: this.pool })),
    );
  }

  /** A run that is cut short by leaving its panel starts afresh on the next visit. */
  leave(): void {
    this.isCutShort = this.state.peek() === "running";
    this.task.cancel();
  }

  private linked(): Measurements | undefined {
    const { measurements } = slice.value;
    return isMeasurements(measurements) && measurements.key === this.key ? measurements : undefined;
  }

  private earlier(): Shown | undefined {
    const { keptAs } = this.options;
    if (!keptAs) return undefined;
    const stored = load(`measured:${keptAs}`);
    const own =
      isMeasurements(stored) && stored.key === this.key && stored.pool === this.pool ? stored : undefined;
    const linked = this.linked();
    if (!linked) return own && { measurements: own, source: "storage" };
    return {
      measurements: linked,
      source: JSON.stringify(linked) === JSON.stringify(own) ? "storage" : "link",
    };
  }

  private keep(): void {
    if (!this.options.keptAs) return;
    const descriptions = [...this.entries.keys()];
    const rows = this.rows.peek().map((row) => ({
      entry: descriptions.indexOf(describe(row)),
      workers: row.setup.workers,
      runs: row.runs.map(shortened),
      outcome: measuredOf(row.trial) ? undefined : row.trial.outcome,
    }));
    const date = new Date().toISOString().slice(0, 10);
    const measurements = { key: this.key, pool: this.pool, where: thisComputer(), date, rows };
    store(`measured:${this.options.keptAs}`, measurements);
    this.shown.value = { measurements, source: "now" };
  }

  /** The estimates are made anew, since they are the same everywhere. */
  private async restore({ rows }: Measurements, run: Run): Promise<void> {
    const entries = [...this.entries.values()];
    const restored: Row<Tag>[] = [];
    for (const { entry, workers, runs, outcome } of rows) {
      const planned = entries[entry];
      const plan = planned ? [{ ...planned, setup: { ...planned.setup, workers } }] : [];
      const [row] = await this.forecast(plan, run);
      const [measured] = runs;
      const ending = outcome ?? (measured && { state: "finished" as const, measured });
      if (row && ending) restored.push({ ...row, trial: { ...row.trial, outcome: ending }, runs });
    }
    this.rows.value = restored;
  }

  private async forecast(plan: Planned<Tag>[], run: Run): Promise<Row<Tag>[]> {
    const rows: Row<Tag>[] = [];
    for (const planned of plan) {
      const trial = await run("lab_forecast", [planned.subject.json, planned.setup]);
      rows.push({ ...planned, trial, runs: [] });
    }
    return rows;
  }

  /** Round by round, so that a slow spell of the computer spreads over all trials. */
  private async measure(run: Run): Promise<void> {
    const started = performance.now();
    const warm = new Set<string>();
    const shares = this.rows.peek().map(expectedSeconds);
    let before = 0;
    for (let round = 0; round < this.repeats; round++) {
      for (const [index, row] of this.rows.peek().entries()) {
        const { subject, setup } = row;
        const share = (shares[index] ?? 0) / (this.estimatedSeconds.peek() || 1);
        const onProgress = ({ done }: Pick<Progress, "done">): void => {
          const whole = before + share * done;
          const seconds = (performance.now() - started) / 1000;
          this.task.progress.value = { done: whole, workers: [whole], seconds };
        };
        if (isViable(row)) {
          this.label.value = `${setup.method} on ${subject.name}, ${counted(setup.workers, "worker")}`;
          onProgress({ done: 0 });
          const time = (): Promise<Trial> => run("lab_trial", [subject.json, setup], { onProgress });
          let trial = await time();
          const code = JSON.stringify([setup.method, setup.in_rationals, setup.switches]);
          if (!warm.has(code) && (measuredOf(trial)?.seconds ?? Infinity) < WARM_UP_SECONDS)
            trial = await time();
          warm.add(code);
          const runs = [...row.runs, measuredOf(trial) ?? []].flat();
          this.rows.value = this.rows
            .peek()
            .map((other, at) => (at === index ? { ...row, trial, runs } : other));
        }
        before += share;
      }
    }
  }
}

function describe({ tag, subject, setup }: Planned<unknown>): string {
  return JSON.stringify([tag, subject.json, { ...setup, workers: undefined }]);
}

/** Whether it has run to its end, or is yet to be tried. */
export function isViable({ trial }: Row<unknown>): boolean {
  return trial.outcome.state === "waiting" || trial.outcome.state === "finished";
}

function measuredOf({ outcome }: Trial): Timing | undefined {
  return outcome.state === "finished" ? outcome.measured : undefined;
}

function expectedSeconds({ trial, setup }: Row<unknown>): number {
  return trial.outcome.state === "waiting" ? Math.min(trial.estimate?.seconds ?? 0, setup.budget_seconds) : 0;
}

/** Runs `plan` while the panel is shown, and gives the rows so far. */
export function useExperiment<Tag>(
  experiment: Experiment<Tag>,
  plan: Planned<Tag>[],
  repeats = 1,
): Row<Tag>[] {
  const pool = workers.value;
  useLayoutEffect(() => experiment.follow(plan, repeats, pool));
  useLayoutEffect(() => () => experiment.leave(), [experiment]);
  return experiment.rows.value;
}

/** The most workers that any row has. Measurements from a link may have more than this computer. */
export function mostWorkersIn(rows: Row<unknown>[]): number {
  return Math.max(1, ...rows.map(({ setup }) => setup.workers));
}

/** The run of the median time. */
export const typical = (row?: Row<unknown>): Timing | undefined =>
  median(row?.runs ?? [], ({ seconds }) => seconds);

export const exactRuns = (rows: Row<unknown>[]): Timing[] =>
  rows.flatMap(({ runs }) => runs).filter(({ accuracy }) => accuracy === "exact");

/** Whether two exact answers differ. */
export const disagree = (rows: Row<unknown>[]): boolean =>
  new Set(exactRuns(rows).map(({ fingerprint }) => fingerprint)).size > 1;

/** The middle one, by `value`; of two, the lower. */
export function median<T>(items: T[], value: (item: T) => number): T | undefined {
  return [...items].sort((a, b) => value(a) - value(b))[Math.floor((items.length - 1) / 2)];
}
