import type { JSX } from "preact";
import { Chart, Notice, Term } from "../../components";
import type { ChartPoint, ChartSeries, ChartSpec, Measured } from "../../engine/types";
import { count, counted, figure } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Planned, type Row, isViable, median, useExperiment } from "./experiment";
import { BudgetField, ModulusField, Setting, WorkersField, ownName } from "./fields";
import { CHOICES, gridModel, ownModel, settings, trialSetup, workerCounts, workers } from "./settings";

/** The order of the model's system in MoM. The user's own model has no place on that axis. */
type Order = number | undefined;

/** A speedup, by the median times, and by the slowest and the quickest run. */
interface Ratio {
  order: Order;
  workers: number;
  middle: number;
  low: number;
  high: number;
}

const experiment = new Experiment<Order>();

/** One shape of the grid for each order, about evenly spaced on a logarithmic axis. */
const SERIES = CHOICES.grid.filter(({ classes, queues }) => classes === queues || classes === queues + 1);

function plan(): Planned<Order>[] {
  const { solver, speedupSource, largestOrder, jobs } = settings.value;
  const shapes = SERIES.filter(({ order }) => order <= largestOrder);
  const own = speedupSource === "own" && ownModel.value;
  const models = own
    ? [{ tag: undefined, subject: own }]
    : shapes.map((shape) => ({ tag: shape.order, subject: gridModel(shape, jobs) }));
  const setups = [
    trialSetup("mom", { workers: 1 }),
    ...workerCounts.value.map((workers) => trialSetup(solver, { workers })),
  ];
  return models.flatMap((model) => setups.map((setup) => ({ ...model, setup })));
}

function ratios(rows: Row<Order>[]): Ratio[] {
  const { solver, base, part } = settings.value;
  const time = ({ seconds, phases }: Measured): number =>
    part === "systems" && solver === "mom-modular" ? (phases?.systems ?? seconds) : seconds;
  return rows.flatMap(({ tag: order, setup: { method, workers }, runs }) => {
    const baseRow = rows.find(
      ({ tag, setup }) =>
        tag === order && setup.workers === 1 && setup.method === (base === "mom" ? "mom" : solver),
    );
    const [baseRun, run] = [median(baseRow?.runs ?? [], time), median(runs, time)];
    if (method !== solver || !baseRun || !run || !runs.every((each) => time(each) > 0)) return [];
    const all = runs.map((each) => time(baseRun) / time(each));
    return [
      { order, workers, middle: time(baseRun) / time(run), low: Math.min(...all), high: Math.max(...all) },
    ];
  });
}

export function Speedup(): JSX.Element {
  const { solver, base, repeats, speedupSource } = settings.value;
  const rows = useExperiment(experiment, plan(), repeats);
  const found = ratios(rows);
  const baseName = base === "mom" ? "serial mom" : "one worker";
  const last = found.at(-1);
  const series = speedupSource === "series" || !ownModel.value;
  const missing = rows.filter((row) => !isViable(row) && (base === "mom" || row.setup.method === solver));
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={
        last && last.workers > 1 && experiment.state.value === "done"
          ? `On ${counted(last.workers, "worker")}, ${solver} is ${figure(last.middle, 2)} times as fast as ${baseName}${last.order ? ` at order ${count(last.order)}` : ""}`
          : `How does ${solver} scale on this computer?`
      }
      about={
        <>
          Speedup is the time of {baseName} over the time on several workers, and efficiency is the speedup
          per worker. Each point is the median of {counted(repeats, "run")}, with a bar from the slowest to
          the quickest. The{" "}
          <Term means="The number of unknowns in each linear system of the Method of Moments: R·C(M + R, R), for R classes and M queues.">
            order
          </Term>{" "}
          measures a model’s size.
          {base === "mom" &&
            " Serial mom eliminates once for each class, where mom-modular does so at every step, so it is a harder base than the paper’s."}
        </>
      }
      settings={<Settings series={series} />}
    >
      {workers.value === 1 && (
        <Notice kind="warning">With one worker there is no parallel speedup to measure.</Notice>
      )}
      {missing[0] && (
        <Notice>
          Some points are missing, first {missing[0].setup.method} on {missing[0].subject.name}.{" "}
          {whyUnmeasured(missing[0])}
        </Notice>
      )}
      <div class="lab-charts">
        {series && [false, true].map((efficiency) => <Chart spec={byOrder(found, efficiency, baseName)} />)}
        {[false, true].map((efficiency) => (
          <Chart spec={byWorkers(found, efficiency, baseName)} />
        ))}
      </div>
      <PaperReference place="Figures 1 and 2">
        <p>
          Against its serial MoM, the parallel solver was slower on average below an order of about 120, and
          close to ideal on the larger systems. Above order 140, 8 threads did best.
        </p>
      </PaperReference>
    </ExperimentPanel>
  );
}

function Settings({ series }: { series: boolean }): JSX.Element {
  const modular = settings.value.solver === "mom-modular";
  return (
    <>
      <Setting
        name="solver"
        label="Parallel method"
        also={(solver) =>
          solver === "vertex" ? { jobs: 900, largestOrder: 1260 } : { jobs: 100, largestOrder: 140 }
        }
      />
      <Setting name="base" label="Base" text={(base) => (base === "mom" ? "Serial mom" : "One worker")} />
      {modular && (
        <Setting
          name="part"
          label="Timed part"
          text={(part) => (part === "whole" ? "The whole solve" : "The linear systems")}
        />
      )}
      <Setting
        name="speedupSource"
        label="Models"
        text={(source) => (source === "own" ? ownName() : "The paper’s sizes")}
      />
      {series && (
        <div class="lab-sizes">
          <Setting name="largestOrder" label="Largest order" />
          <Setting name="jobs" label="Jobs" />
        </div>
      )}
      <Setting name="repeats" label="Runs of each" />
      <BudgetField />
      <WorkersField />
      {modular && <ModulusField />}
    </>
  );
}

function point(x: number, { workers, middle, low, high }: Ratio, efficiency: boolean): ChartPoint {
  const scale = efficiency ? 100 / workers : 1;
  return { x, y: middle * scale, low: low * scale, high: high * scale };
}

/** A dashed series would be clipped to the others' range, so the axis is made to reach the ideal. */
function spec(
  against: string,
  efficiency: boolean,
  base: string,
  series: ChartSeries[],
): Omit<ChartSpec, "x"> {
  const top = Math.max(...series.flatMap(({ points }) => points.map(({ y, high }) => high ?? y ?? 0)));
  return {
    title: `${efficiency ? "Efficiency" : "Speedup"} by ${against}`,
    y: {
      label: efficiency ? `Efficiency against ${base} (%)` : `Speedup over ${base}`,
      min: 0,
      max: 1.1 * top,
    },
    series,
  };
}

function byOrder(found: Ratio[], efficiency: boolean, base: string): ChartSpec {
  const measured = workerCounts.value.map((size): ChartSeries => ({
    name: counted(size, "worker"),
    mark: "line-points",
    points: found
      .filter(({ workers }) => workers === size)
      .map((ratio) => point(ratio.order ?? 0, ratio, efficiency)),
  }));
  const points = [SERIES[0]?.order ?? 1, settings.value.largestOrder].map((x) => ({
    x,
    y: efficiency ? 100 : workers.value,
  }));
  const ideal: ChartSeries = {
    name: efficiency ? "ideal" : `ideal for ${workers.value}`,
    mark: "dashed",
    points,
  };
  return {
    ...spec("order", efficiency, base, [...measured, ideal]),
    x: { label: "Order of the MoM system", log: true },
  };
}

function byWorkers(found: Ratio[], efficiency: boolean, base: string): ChartSpec {
  const measured = [...new Set(found.map(({ order }) => order))]
    .slice(-4)
    .map((size, index): ChartSeries => ({
      name: size ? `order ${count(size)}` : ownName(),
      mark: "line-points",
      color: 2 + index,
      points: found
        .filter(({ order }) => order === size)
        .map((ratio) => point(ratio.workers, ratio, efficiency)),
    }));
  const ideal: ChartSeries = {
    name: "ideal",
    mark: "dashed",
    points: workerCounts.value.map((x) => ({ x, y: efficiency ? 100 : x })),
  };
  return {
    ...spec("workers", efficiency, base, [...measured, ideal]),
    x: { label: "Workers", integer: true },
  };
}
