import { computed } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { Chart, DataTable, Notice, Term } from "../../components";
import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { ChartSpec, Phases } from "../../engine/types";
import { counted, duration, figure, percent } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Row, isViable, typical, useExperiment } from "./experiment";
import { ModelFields, Setting, SolveFields } from "./fields";
import { chosenGridModel, settings, subject, trialSetup, workerCounts } from "./settings";

const experiment = new Experiment<null>({ keptAs: "breakdown" });

const PHASES: [keyof Phases, string, string][] = [
  [
    "systems",
    "Linear systems",
    "Solving each step’s system: in integers for mom, and modulo each prime, in parallel, for mom-modular.",
  ],
  [
    "recombination",
    "Recombination",
    "Joining the solutions modulo the primes into integers, by single-radix conversion.",
  ],
  ["moduli", "Moduli", "The search for large primes."],
  [
    "multiplier",
    "Multiplier",
    "The products of the matrix B with the basis, which give each step’s right side.",
  ],
  [
    "setup",
    "Setup",
    "Building each class’s system, and eliminating it once in integers to find its independent rows.",
  ],
];

const PAPER = [
  ["1 thread", "99.49%", "0.00%", "0.24%", "0.27%"],
  ["2 threads", "90.66%", "7.81%", "0.77%", "0.75%"],
  ["4 threads", "97.05%", "1.30%", "0.92%", "0.74%"],
  ["8 threads", "97.47%", "1.14%", "0.69%", "0.70%"],
];

/** Why MoM cannot treat the chosen model, if that shows without running it. */
const obstacle = computed((): string | undefined => {
  const outcome = attempt(() => library.lab_forecast(subject.value.json, trialSetup("mom"))).value?.outcome;
  return outcome?.state === "refused" ? outcome.cause : undefined;
});

const name = ({ setup }: Row<null>): string =>
  setup.method === "mom" ? "mom" : `mom-modular, ${counted(setup.workers, "worker")}`;

export function Breakdown(): JSX.Element {
  const model = obstacle.value ? chosenGridModel.value : subject.value;
  const setups = [
    trialSetup("mom", { workers: 1 }),
    ...workerCounts.value.map((workers) => trialSetup("mom-modular", { workers })),
  ];
  const { repeats } = settings.value;
  const rows = useExperiment(
    experiment,
    setups.map((setup) => ({ tag: null, subject: model, setup })),
    repeats,
  );
  const unmeasured = rows.find((row) => !isViable(row));
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(rows)}
      about={`${model.name}, by serial mom and by mom-modular. Each row is the median of ${counted(repeats, "run")}.`}
      settings={
        <>
          <ModelFields grid={Boolean(obstacle.value)} />
          <Setting name="repeats" label="Runs of each" />
          <SolveFields />
        </>
      }
    >
      {obstacle.value && (
        <Notice>
          MoM cannot solve “{subject.value.name}”: {obstacle.value}. A model of the paper’s grid stands in.
        </Notice>
      )}
      {unmeasured && (
        <Notice kind="warning">
          {name(unmeasured)}: {whyUnmeasured(unmeasured)}
        </Notice>
      )}
      <DataTable
        label="Shares of the run time"
        columns={[
          "Method",
          "Time",
          ...PHASES.map(([, title, means]) => <Term means={means}>{title}</Term>),
          "Primes",
        ]}
        rows={rows.map(cells)}
      />
      {rows.some(typical) && <Chart spec={chart(rows)} height={120 + 44 * rows.length} />}
      <PaperReference place="Table 2">
        <DataTable
          label="The paper’s Table 2"
          columns={["4 classes, 4 queues, 100 jobs", "Linear systems", "Moduli", "Multiplier", "The rest"]}
          rows={PAPER}
        />
      </PaperReference>
    </ExperimentPanel>
  );
}

function lead(rows: Row<null>[]): string {
  const [one, most] = [rows[1], rows.at(-1)].map((row) => typical(row)?.phases?.systems);
  if (!one || !most || rows.length < 3 || experiment.state.value !== "done")
    return "Where does the time of MoM go?";
  return `The residual systems alone run ${figure(one / most, 3)} times as fast on ${rows.at(-1)?.setup.workers ?? 1} workers as on one`;
}

function cells(row: Row<null>): ComponentChildren[] {
  const run = typical(row);
  return [
    <span
      data-testid={`breakdown-${row.setup.method}-${row.setup.workers}`}
      data-state={row.trial.outcome.state}
      data-seconds={run?.seconds}
      data-systems-seconds={run?.phases?.systems}
    >
      {name(row)}
    </span>,
    run && <strong>{duration(run.seconds)}</strong>,
    ...PHASES.map(([phase]) => (run?.phases?.[phase] ? percent(run.phases[phase] / run.seconds) : undefined)),
    run?.primes,
  ];
}

function chart(rows: Row<null>[]): ChartSpec {
  return {
    title: "Run time by phase",
    horizontal: true,
    stacked: true,
    x: {
      label: "Method",
      categories: rows.map(({ setup }) =>
        setup.method === "mom" ? "mom" : counted(setup.workers, "worker"),
      ),
    },
    y: { label: "Seconds", min: 0 },
    series: PHASES.map(([phase, title]) => ({
      name: title.toLowerCase(),
      mark: "bars",
      points: rows.map((row, x) => ({ x, y: typical(row)?.phases?.[phase] ?? null })),
    })),
  };
}
