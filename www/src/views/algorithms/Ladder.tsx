// What each improvement gains, from the paper's serial solver up to vertex.

import type { ComponentChildren, JSX } from "preact";
import { Chart, DataTable, Notice, Term } from "../../components";
import type { ChartSpec, TrialSetup } from "../../engine/types";
import { count, counted, duration, figure } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Row, disagree, mostWorkersIn, typical, useExperiment } from "./experiment";
import { Setting, SolveFields } from "./fields";
import {
  CHOICES,
  SWITCHES,
  gridModel,
  papersSerialSetup,
  settings,
  switchesWith,
  trialSetup,
} from "./settings";

interface Rung {
  /** For scripts. */
  id: string;
  name: string;
  means: string;
  setup: () => TrialSetup;
}

const RUNGS: Rung[] = [
  {
    id: "paper",
    name: "The paper’s serial solver",
    means: "Exact elimination in fractions at every step, on one worker.",
    setup: papersSerialSetup,
  },
  {
    id: "published",
    name: "mom-modular, as published",
    means: "Every step is solved modulo a few long primes, in parallel, and recombined.",
    setup: () => trialSetup("mom-modular"),
  },
  ...SWITCHES.map(({ key, label, means }, index) => ({
    id: key,
    name: `+ ${label}`,
    means,
    setup: () =>
      trialSetup("mom-modular", {
        switches: switchesWith(SWITCHES.slice(0, index + 1).map(({ key }) => key)),
      }),
  })),
  {
    id: "vertex",
    name: "vertex",
    means:
      "Another recurrence in place of MoM’s, with the same short primes and no linear system to eliminate.",
    setup: () => trialSetup("vertex"),
  },
];

/** No rung, but the mark for the parallel solver to pass. */
const MOM: Rung = {
  id: "mom",
  name: "For comparison: serial mom",
  means: "One elimination for each class, in whole numbers, on one worker.",
  setup: () => trialSetup("mom", { workers: 1 }),
};

const experiment = new Experiment<string>({ keptAs: "ladder" });

/** A rung, with its median time if it has one. */
interface Timed extends Rung {
  row?: Row<string>;
  seconds?: number;
}

function timed(rung: Rung, rows: Row<string>[]): Timed {
  const row = rows.find(({ tag }) => tag === rung.id);
  return { ...rung, row, seconds: typical(row)?.seconds };
}

function gain(base: Timed | undefined, rung: Timed | undefined): number | undefined {
  return base?.seconds && rung?.seconds ? base.seconds / rung.seconds : undefined;
}

export function Ladder(): JSX.Element {
  const { ladderOrder, jobs, repeats } = settings.value;
  const shape = CHOICES.grid.findLast(({ order }) => order === ladderOrder) ?? { classes: 4, queues: 3 };
  const subject = gridModel(shape, jobs);
  const plan = [...RUNGS, MOM].map(({ id, setup }) => ({ tag: id, subject, setup: setup() }));
  const rows = useExperiment(experiment, plan, repeats);
  const rungs = RUNGS.map((rung) => timed(rung, rows));
  const mom = timed(MOM, rows);
  const base = rungs.find(({ seconds }) => seconds);
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(rungs, mostWorkersIn(rows))}
      about={`Each rung keeps the improvements above it, and all give the same exact answer. The model has ${subject.name}. A time is the whole solve, as the median of ${counted(repeats, "run")}.`}
      settings={
        <>
          <div class="lab-sizes">
            <Setting name="ladderOrder" label="Order" />
            <Setting name="jobs" label="Jobs" />
          </div>
          <Setting name="repeats" label="Runs of each" />
          <SolveFields />
        </>
      }
    >
      {disagree(rows) && <Notice kind="error">The rungs disagree. Please report this, with the link.</Notice>}
      {base && <Chart spec={chart(rungs, base, mom)} height={300} />}
      <DataTable
        label="Time of each rung"
        columns={["Rung", "Whole solve", "Gain on the rung above", "Gain on the first", "Moduli", "Bits"]}
        rows={[
          ...rungs.map((rung, index) => cells(rung, rungs[index - 1], rungs[0])),
          cells(mom, undefined, rungs[0]),
        ]}
      />
      <PaperReference place="section 6.2">
        <p>Precomputed primes and a stricter bound are its future work. The later rungs go beyond it.</p>
      </PaperReference>
    </ExperimentPanel>
  );
}

function lead(rungs: Timed[], workers: number): string {
  const all = gain(rungs[0], rungs.at(-2));
  if (!all || experiment.state.value !== "done")
    return "What does each improvement of the parallel solver gain?";
  return `With all four improvements, the whole solve on ${counted(workers, "worker")} is ${figure(all, 2)} times as fast as the paper’s serial solver`;
}

function cells(rung: Timed, above: Timed | undefined, first: Timed | undefined): ComponentChildren[] {
  const { id, name, means, row, seconds } = rung;
  const times = (ratio: number | undefined): string | undefined =>
    ratio ? `×${figure(ratio, 2)}` : undefined;
  return [
    <span data-testid={`ladder-${id}`} data-state={row?.trial.outcome.state} data-seconds={seconds}>
      <Term means={means}>{name}</Term>
    </span>,
    seconds === undefined ? (
      row && <span class="muted">{whyUnmeasured(row)}</span>
    ) : (
      <strong>{duration(seconds)}</strong>
    ),
    times(gain(above, rung)),
    times(gain(first, rung)),
    row?.runs[0]?.primes,
    row?.runs[0]?.bits,
  ];
}

function chart(rungs: Timed[], base: Timed, mom: Timed): ChartSpec {
  const ofMom = gain(base, mom);
  return {
    title: `Speedup of the whole solve at order ${count(settings.value.ladderOrder)}`,
    horizontal: true,
    x: { label: "Rung", categories: rungs.map(({ name }) => name) },
    y: { label: `Times as fast as “${base.name}”`, log: true },
    series: [
      { name: "speedup", mark: "bars", points: rungs.map((rung, x) => ({ x, y: gain(base, rung) ?? null })) },
    ],
    markers: ofMom ? [{ label: "serial mom", y: ofMom }] : [],
  };
}
