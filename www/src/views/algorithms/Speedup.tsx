import type { JSX } from "preact";
import { Chart, Notice, Term } from "../../components";
import type { Timing } from "../../engine/types";
import { count, counted, figure } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Planned, type Row, isViable, mostWorkersIn, useExperiment } from "./experiment";
import { BudgetField, ModulusField, Setting, SwitchFields, WorkersField, ownName } from "./fields";
import {
  SWITCHES,
  gridModel,
  ownModel,
  papersSerialSetup,
  settings,
  slice,
  switchesWith,
  trialSetup,
  workerCounts,
  workers,
} from "./settings";
import { BASES, type Ratio, SERIES, byOrder, byWorkers } from "./speedupCharts";
import { speedup } from "./spread";

type Tag = Pick<Ratio, "order"> & {
  /** `improved` is mom-modular with all its switches, beside the one that the settings ask for. */
  role: "serial" | "parallel" | "improved";
};

const experiment = new Experiment<Tag>({ keptAs: "speedup" });

const isModular = (): boolean => settings.value.solver === "mom-modular";
const timesSystems = (): boolean => isModular() && settings.value.part === "systems";
const switchesOn = (): number =>
  isModular() ? SWITCHES.filter(({ key }) => slice.value.switches.includes(key)).length : 0;

function plan(): Planned<Tag>[] {
  const { solver, base, speedupSource, largestOrder, jobs } = settings.value;
  const shapes = SERIES.filter(({ order }) => order <= largestOrder);
  const own = speedupSource === "own" && ownModel.value;
  const models = own
    ? [{ order: undefined, subject: own }]
    : shapes.map((shape) => ({ order: shape.order, subject: gridModel(shape, jobs) }));
  const switches = switchesWith(slice.value.switches);
  const all = switchesWith(SWITCHES.map(({ key }) => key));
  const setups: [Tag["role"], Planned<Tag>["setup"]][] = workerCounts.value.map((workers) => [
    "parallel",
    trialSetup(solver, { workers, switches }),
  ]);
  if (base !== "one-worker") {
    setups.unshift(["serial", base === "paper" ? papersSerialSetup() : trialSetup("mom", { workers: 1 })]);
    if (isModular() && switchesOn() < SWITCHES.length)
      setups.push(["improved", trialSetup(solver, { workers: workers.value, switches: all })]);
  }
  return models.flatMap(({ order, subject }) =>
    setups.map(([role, setup]) => ({ tag: { order, role }, subject, setup })),
  );
}

function ratios(rows: Row<Tag>[]): Ratio[] {
  const time = ({ seconds, phases }: Timing): number =>
    timesSystems() ? (phases?.systems ?? seconds) : seconds;
  return rows.flatMap(({ tag: { order, role }, setup: { workers }, runs }) => {
    // The serial solver comes first, or else one worker.
    const base = rows.find(({ tag }) => tag.order === order);
    const spread = role !== "serial" && speedup(base?.runs ?? [], runs, time);
    return spread ? [{ ...spread, order, workers, isImproved: role === "improved" }] : [];
  });
}

export function Speedup(): JSX.Element {
  const { base, repeats, speedupSource } = settings.value;
  const rows = useExperiment(experiment, plan(), repeats);
  const found = ratios(rows);
  const series = speedupSource === "series" || !ownModel.value;
  const missing = rows.find((row) => !isViable(row));
  const name = `${settings.value.solver}${switchesOn() > 0 ? ` with ${counted(switchesOn(), "improvement")}` : ""}`;
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(found, name)}
      about={
        <>
          {base === "paper" &&
            "Expect other figures than the paper’s. Its solvers worked on full matrices, and here both skip the zeros. That keeps the serial solver’s fractions short, while the parallel one’s moduli must still hold the determinant of a full matrix. "}
          Speedup is the time of {BASES[base]} over the time on several workers. The{" "}
          <Term means="The number of unknowns in each linear system of the Method of Moments: R·C(M + R, R), for R classes and M queues.">
            order
          </Term>{" "}
          measures a model’s size, and efficiency is the speedup per worker.
          {repeats > 1 &&
            ` Each point is the median of ${repeats} runs, with a bar from the slowest to the quickest.`}
          {base === "mom" &&
            " Serial mom eliminates only once for each class, so it is a harder base than the paper’s."}
        </>
      }
      settings={<Settings series={series} />}
    >
      {rows.length > 0 && mostWorkersIn(rows) === 1 && (
        <Notice kind="warning">With one worker there is no parallel speedup to measure.</Notice>
      )}
      {missing && (
        <Notice>
          Some points are missing, first {missing.setup.method} on {missing.subject.name}.{" "}
          {whyUnmeasured(missing)}
        </Notice>
      )}
      <Chart spec={series ? byOrder(found, "speedup") : byWorkers(found, "speedup")} height={340} />
      <details>
        <summary>{series ? "By workers, and efficiency" : "Efficiency"}</summary>
        <div class="charts lab-charts">
          {series && <Chart spec={byWorkers(found, "speedup")} />}
          {series && <Chart spec={byOrder(found, "efficiency")} />}
          <Chart spec={byWorkers(found, "efficiency")} />
        </div>
      </details>
      <PaperReference place="Figures 1 and 2">
        <p>
          Against its serial MoM, the parallel solver was slower on average below an order of about 120, and
          close to ideal on the larger systems. Above order 140, 8 threads did best.
        </p>
      </PaperReference>
    </ExperimentPanel>
  );
}

function timesInWords(ratio: number): string {
  return ratio < 1 ? `${figure(1 / ratio, 2)} times as slow` : `${figure(ratio, 2)} times as fast`;
}

function lead(found: Ratio[], name: string): string {
  const { solver, base } = settings.value;
  const last = found.findLast(({ isImproved }) => !isImproved);
  if (!last || (last.workers === 1 && base === "one-worker") || experiment.state.value !== "done")
    return `How does ${solver} compare with ${BASES[base]}?`;
  const timed = timesSystems() ? "in the linear systems alone" : "for the whole solve";
  const order = last.order ? ` at order ${count(last.order)}` : "";
  const improved = found.find(({ isImproved, order }) => isImproved && order === last.order);
  const further = improved ? `. With all four improvements, it is ${timesInWords(improved.middle)}` : "";
  return `On ${counted(last.workers, "worker")}, ${name} is ${timesInWords(last.middle)} as ${BASES[base]}${order}, ${timed}${further}`;
}

function Settings({ series }: { series: boolean }): JSX.Element {
  const modular = isModular();
  return (
    <>
      <Setting
        name="solver"
        label="Parallel method"
        also={(solver) =>
          solver === "vertex" ? { jobs: 900, largestOrder: 1260 } : { jobs: 100, largestOrder: 140 }
        }
      />
      <Setting
        name="base"
        label="Base"
        text={(base) => BASES[base].replace(/^./, (first) => first.toUpperCase())}
      />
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
      {modular && <SwitchFields />}
      <Setting name="repeats" label="Runs of each" />
      <BudgetField />
      <WorkersField />
      {modular && <ModulusField />}
    </>
  );
}
