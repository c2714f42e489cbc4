// How the residue systems speed up with the workers on this computer.

import type { JSX } from "preact";
import { Chart, Notice } from "../../components";
import type { ChartSpec, Timing, TrialSetup } from "../../engine/types";
import { counted, figure } from "../../format";
import { ExperimentPanel, whyUnmeasured } from "./Panel";
import { Experiment, type Planned, type Row, isViable, mostWorkersIn, useExperiment } from "./experiment";
import { Setting, WorkersField } from "./fields";
import { gridModel, settings, trialSetup, workerCounts } from "./settings";
import { type Spread, speedup } from "./spread";

/** On one worker, each takes about half a second: long enough to time, and short enough to start unasked. */
const SOLVERS = [
  { method: "vertex", shape: { classes: 5, queues: 5 }, jobs: 900, load: 3 },
  { method: "mom-modular", shape: { classes: 4, queues: 3 }, jobs: 100, load: 1 },
] as const;

type Method = TrialSetup["method"];

const experiment = new Experiment<Method>({ keptAs: "scaling" });

function plan(): Planned<Method>[] {
  return SOLVERS.flatMap(({ method, shape, jobs, load }) =>
    workerCounts.value.map((workers) => ({
      tag: method,
      subject: gridModel(shape, jobs),
      setup: trialSetup(method, { workers, load }),
    })),
  );
}

/** mom-modular also searches for primes, which takes as long as luck has it. */
const residueSeconds = ({ seconds, phases }: Timing): number => phases?.systems ?? seconds;

function curve(rows: Row<Method>[], method: Method): (Spread & { workers: number })[] {
  const own = rows.filter(({ tag }) => tag === method);
  return own.flatMap(({ setup: { workers }, runs }) => {
    const spread = speedup(own[0]?.runs ?? [], runs, residueSeconds);
    return spread ? [{ ...spread, workers }] : [];
  });
}

export function Scaling(): JSX.Element {
  const { repeats } = settings.value;
  const rows = useExperiment(experiment, plan(), repeats);
  const missing = rows.find((row) => !isViable(row));
  const models = SOLVERS.map(
    ({ method, shape, jobs, load }) => `${method} solves ${gridModel(shape, jobs * load).name}`,
  );
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(rows)}
      about={`Each worker solves the model modulo primes of its own, so twice the workers could take half the time. A point is the median of ${counted(repeats, "run")}, with a bar from the slowest to the quickest. Here ${models.join(", and ")}.`}
      settings={
        <>
          <WorkersField />
          <Setting name="repeats" label="Runs of each" />
        </>
      }
    >
      {rows.length > 0 && mostWorkersIn(rows) === 1 && (
        <Notice kind="warning">With one worker there is no speedup to measure.</Notice>
      )}
      {missing && (
        <Notice>
          {missing.tag} has no time on {counted(missing.setup.workers, "worker")}. {whyUnmeasured(missing)}
        </Notice>
      )}
      <Chart spec={chart(rows)} height={380} />
    </ExperimentPanel>
  );
}

function lead(rows: Row<Method>[]): string {
  const [vertex, modular] = SOLVERS.map(({ method }) => curve(rows, method).at(-1));
  if (experiment.state.value !== "done" || !vertex || !modular || vertex.workers === 1)
    return "How much faster do more workers solve on this computer?";
  return `${counted(vertex.workers, "worker")} run vertex ${figure(vertex.middle, 2)} times as fast as one, and the residue systems of mom-modular ${figure(modular.middle, 2)} times`;
}

function chart(rows: Row<Method>[]): ChartSpec {
  const most = Math.max(rows.length > 0 ? mostWorkersIn(rows) : Math.max(...workerCounts.value), 2);
  const measured = SOLVERS.map(({ method }) => ({
    name: method,
    mark: "line-points" as const,
    points: curve(rows, method).map(({ workers, middle, low, high }) => ({
      x: workers,
      y: middle,
      low,
      high,
    })),
  }));
  const highest = Math.max(most, ...measured.flatMap(({ points }) => points.map(({ high }) => high)));
  return {
    title: "Speedup by workers",
    x: { label: "Workers", integer: true },
    y: { label: "Times as fast as one worker", min: 0, max: 1.1 * highest },
    series: [...measured, { name: "ideal", mark: "dashed", points: [1, most].map((x) => ({ x, y: x })) }],
  };
}
