import type { JSX } from "preact";
import { Chart, DataTable, Notice } from "../../components";
import type { ChartSpec, Method } from "../../engine/types";
import { counted, duration } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Row, disagree, useExperiment } from "./experiment";
import { SolveFields } from "./fields";
import { CHOICES, OPTIONS, gridModel, settings, trialSetup } from "./settings";

const experiment = new Experiment<null>({ keptAs: "grid" });

const METHODS: Method[] = ["vertex", "convolution", "lbanc", "recal", "mva", "mom", "mom-modular", "comom"];
const MODELS = OPTIONS.jobs.flatMap((jobs) => CHOICES.grid.map((shape) => gridModel(shape, jobs)));

export function Grid(): JSX.Element {
  const budget_seconds = settings.value.gridBudget;
  const setups = METHODS.map((method) => trialSetup(method, { budget_seconds }));
  const rows = useExperiment(
    experiment,
    MODELS.flatMap((subject) => setups.map((setup) => ({ tag: null, subject, setup }))),
  );
  const byModel = MODELS.map((model) => rows.filter(({ subject }) => subject === model));
  const complete = METHODS.filter((method) => share(rows, method, ({ runs }) => runs.length > 0) === 1);
  const disputed = byModel.filter(disagree).length;
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={
        experiment.state.value === "done"
          ? `All 48 models within ${budget_seconds} s for each whole solve: ${complete.join(", ") || "no method"}`
          : "How many of the paper’s 48 models does each method finish?"
      }
      about="The grid has 2 to 5 classes, 2 to 5 queues, and 100, 300 or 900 jobs, split equally. The paper does not give its demands, so these are drawn from 1 to 100. A solve that is estimated at over twice the budget is not started."
      settings={<SolveFields budget="gridBudget" />}
    >
      {disputed > 0 && (
        <Notice kind="error">
          The exact methods disagree on {counted(disputed, "model")}. Please report this.
        </Notice>
      )}
      <Chart spec={chart(rows)} height={340} />
      <PaperReference place="section 5">
        <p>
          Within one hour and 25 GB each, Convolution finished 42% of the grid, RECAL 46%, and MoM up to 90%.
        </p>
      </PaperReference>
      {rows.length > 0 && (
        <>
          <h3>
            Time of each solve <small>(≈ marks an estimate)</small>
          </h3>
          <DataTable
            label="Time of each solve"
            columns={["Model", ...METHODS]}
            rows={byModel.map((row) => [row[0]?.subject.name, ...row.map(cell)])}
          />
        </>
      )}
    </ExperimentPanel>
  );
}

function share(rows: Row<null>[], method: Method, counts: (row: Row<null>) => boolean): number {
  return rows.filter((row) => row.setup.method === method && counts(row)).length / MODELS.length;
}

function cell(row: Row<null>): JSX.Element {
  const { estimate, outcome } = row.trial;
  const [run] = row.runs;
  if (run) return <strong>{duration(run.seconds)}</strong>;
  const text =
    outcome.state === "stopped"
      ? `> ${row.setup.budget_seconds} s`
      : estimate && outcome.state !== "refused"
        ? `≈ ${duration(estimate.seconds)}`
        : "refused";
  return (
    <span class="muted" title={whyUnmeasured(row)}>
      {text}
    </span>
  );
}

function chart(rows: Row<null>[]): ChartSpec {
  const points = (counts: (row: Row<null>) => boolean): { x: number; y: number }[] =>
    METHODS.map((method, x) => ({ x, y: 100 * share(rows, method, counts) }));
  return {
    title: "Share of the grid within the budget",
    horizontal: true,
    x: { label: "Method", categories: METHODS },
    y: { label: "Models (%)", min: 0, max: 100 },
    series: [
      { name: "finished", mark: "bars", points: points(({ runs }) => runs.length > 0) },
      {
        name: "by the estimates",
        mark: "bars",
        color: 7,
        points: points(({ trial, setup }) => (trial.estimate?.seconds ?? Infinity) <= setup.budget_seconds),
      },
    ],
  };
}
