// A list of timed trials: forecast first, then run one after another, so that they never share a core.

import { batch, signal } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { type Progress, runJob } from "../../engine/jobs";
import { Problem } from "../../engine/problem";
import type { Task } from "../../engine/task";
import type { Measured, Trial, TrialSetup } from "../../engine/types";
import { counted } from "../../format";
import { type Subject, workers } from "./settings";

/** Longer work waits for a click. */
const PATIENCE_SECONDS = 10;
/** The browser optimizes code as it runs, so a method's first trial is done again if it is this short. */
const WARM_UP_SECONDS = 0.5;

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
  runs: Measured[];
}

export class Experiment<Tag> {
  /** It is `idle` while it waits for a click. */
  readonly state: Task<unknown>["state"] = signal("running");
  readonly problem = signal<Problem | undefined>(undefined);
  readonly progress = signal<Progress | undefined>(undefined);
  readonly label = signal("Estimating");
  readonly rows = signal<Row<Tag>[]>([]);
  /** Of a whole run. */
  readonly estimatedSeconds = signal(0);
  private plan: Planned<Tag>[] = [];
  private repeats = 1;
  private pool = 1;
  private controller?: AbortController;

  /** Takes up a plan. The results of an equal plan are kept. */
  follow(plan: Planned<Tag>[], repeats: number, pool: number): void {
    const equal = (a: Planned<Tag>, b?: Planned<Tag>): boolean =>
      a.subject.json === b?.subject.json && JSON.stringify(a.setup) === JSON.stringify(b.setup);
    const same = repeats === this.repeats && pool === this.pool && plan.length === this.plan.length;
    if (same && plan.every((entry, index) => equal(entry, this.plan[index])) && this.controller) return;
    [this.plan, this.repeats, this.pool] = [plan, repeats, pool];
    this.start(PATIENCE_SECONDS);
  }

  /** Forecasts, and runs if that takes no more than `patience`. */
  start(patience = Infinity): void {
    this.controller?.abort();
    const { signal } = (this.controller = new AbortController());
    const enter = (state: Task<unknown>["state"]["value"], problem?: Problem): void =>
      batch(() => {
        if (signal.aborted) return;
        this.state.value = state;
        this.problem.value = problem;
        this.progress.value = undefined;
      });
    enter("running");
    this.label.value = "Estimating";
    this.rows.value = [];
    const work = async (): Promise<void> => {
      await this.forecast(signal);
      if (this.estimatedSeconds.peek() > patience) {
        enter("idle");
        return;
      }
      await this.measure(signal);
      enter("done");
    };
    work().catch((thrown: unknown) => enter("error", Problem.from(thrown)));
  }

  cancel(): void {
    this.controller?.abort();
    if (this.state.peek() === "running") this.state.value = "cancelled";
  }

  /** A run that is cut short by leaving its panel starts afresh on the next visit. */
  leave(): void {
    if (this.state.peek() !== "running") return;
    this.cancel();
    this.controller = undefined;
  }

  private async forecast(signal: AbortSignal): Promise<void> {
    const rows: Row<Tag>[] = [];
    for (const planned of this.plan) {
      const trial = await runJob("lab_forecast", [planned.subject.json, planned.setup], {
        signal,
        workers: this.pool,
      });
      rows.push({ ...planned, trial, runs: [] });
    }
    this.rows.value = rows;
    this.estimatedSeconds.value = this.repeats * rows.reduce((sum, row) => sum + expectedSeconds(row), 0);
  }

  /** Round by round, so that a slow spell of the computer spreads over all trials. */
  private async measure(signal: AbortSignal): Promise<void> {
    const [started, warm, shares] = [
      performance.now(),
      new Set<string>(),
      this.rows.peek().map(expectedSeconds),
    ];
    let before = 0;
    for (let round = 0; round < this.repeats; round++) {
      for (const [index, row] of this.rows.peek().entries()) {
        const { subject, setup } = row;
        const share = (shares[index] ?? 0) / (this.estimatedSeconds.peek() || 1);
        const onProgress = ({ done }: Pick<Progress, "done">): void => {
          const whole = before + share * done;
          this.progress.value = {
            done: whole,
            workers: [whole],
            seconds: (performance.now() - started) / 1000,
          };
        };
        if (isViable(row)) {
          this.label.value = `${setup.method} on ${subject.name}, ${counted(setup.workers, "worker")}`;
          onProgress({ done: 0 });
          const run = (): Promise<Trial> =>
            runJob("lab_trial", [subject.json, setup], { signal, onProgress, workers: this.pool });
          let trial = await run();
          if (!warm.has(setup.method) && (measuredOf(trial)?.seconds ?? Infinity) < WARM_UP_SECONDS)
            trial = await run();
          warm.add(setup.method);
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

/** Whether it has run to its end, or is yet to be tried. */
export function isViable({ trial }: Row<unknown>): boolean {
  return trial.outcome.state === "waiting" || trial.outcome.state === "finished";
}

function measuredOf({ outcome }: Trial): Measured | undefined {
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

/** The middle one, by `value`; of two, the lower. */
export function median<T>(items: T[], value: (item: T) => number): T | undefined {
  return [...items].sort((a, b) => value(a) - value(b))[Math.floor((items.length - 1) / 2)];
}
