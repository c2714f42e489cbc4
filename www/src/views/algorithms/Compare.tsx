import type { ComponentChildren, JSX } from "preact";
import { AccuracyBadge, Button, Chart, DataTable, Notice, Term } from "../../components";
import { library } from "../../engine/library";
import type { ChartSpec, Timing } from "../../engine/types";
import { duration, figure, largestError } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Row, disagree, exactRuns, useExperiment } from "./experiment";
import { ModelFields, SolveFields } from "./fields";
import { CHOICES, slice, subject, trialSetup } from "./settings";

const experiment = new Experiment<null>({ keptAs: "compare", patienceSeconds: 3 });

const PAPER = [
  ["Convolution", "131.6 s", "3.4 GB"],
  ["RECAL", "18.3 s", "382 MB"],
  ["MoM, serial", "7.4 s", "0.9 MB"],
  ["MoM, 2 threads", "3.4 s", "2 MB"],
  ["MoM, 4 threads", "3.7 s", "3 MB"],
  ["MoM, 8 threads", "5.0 s", "5 MB"],
];

export function Compare(): JSX.Element {
  const plan = CHOICES.methods.map((method) => ({
    tag: null,
    subject: subject.value,
    setup: trialSetup(method),
  }));
  const rows = useExperiment(experiment, plan);
  const refusesMom = rows.some(({ trial }) => trial.method === "mom" && trial.outcome.state === "refused");
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(rows)}
      about={`${subject.value.name}, solved by each method in turn. An estimate counts operations, for a typical processor; a measured time is the whole solve, from the model to all its means.`}
      settings={
        <>
          <ModelFields />
          <SolveFields />
        </>
      }
    >
      {rows.length > 0 && <Table rows={rows} />}
      {refusesMom && (
        <Notice
          actions={<Button onClick={() => slice.show({ source: "grid" })}>Use the paper’s grid</Button>}
        >
          The moment methods cannot treat this model. They can treat those of the paper’s grid.
        </Notice>
      )}
      {rows.some(({ trial }) => trial.estimate) && <Chart spec={chart(rows)} height={320} />}
      <PaperReference place="Table 1">
        <DataTable
          label="The paper’s Table 1"
          columns={["4 classes, 3 queues, 100 jobs", "Time", "Memory"]}
          rows={PAPER}
        />
      </PaperReference>
    </ExperimentPanel>
  );
}

function lead(rows: Row<null>[]): string {
  if (disagree(rows)) return "The exact methods disagree. Please report this, with the link";
  const least = Math.min(...exactRuns(rows).map(({ seconds }) => seconds));
  const best = rows.find(({ runs: [run] }) => run?.accuracy === "exact" && run.seconds === least);
  if (!best || experiment.state.value !== "done") return "How do the methods compare on this model?";
  return `The quickest exact method here is ${best.trial.method}: ${duration(least)} for the whole solve`;
}

function Table({ rows }: { rows: Row<null>[] }): JSX.Element {
  const cells = (row: Row<null>): ComponentChildren[] => {
    const { method, estimate, outcome } = row.trial;
    const [run] = row.runs;
    return [
      <span data-testid={`compare-${method}`} data-state={outcome.state} data-seconds={run?.seconds}>
        {method}
      </span>,
      estimate && <AccuracyBadge accuracy={run?.accuracy ?? estimate.accuracy} />,
      estimate && duration(estimate.seconds),
      run && <strong>{duration(run.seconds)}</strong>,
      estimate && library.bytes_in_words(estimate.bytes),
      typeof run?.bytes === "number" ? <strong>{library.bytes_in_words(run.bytes)}</strong> : undefined,
      <span class={run ? "lab-remark" : "lab-remark muted"}>
        {run ? agreement(run, exactRuns(rows)) : whyUnmeasured(row)}
      </span>,
    ];
  };
  const means =
    "Exact methods must give the same normalizing constant, throughputs and queue lengths. For the others, this is the largest relative error of a throughput, beside the bound that the method states, if it has one.";
  return (
    <DataTable
      label="Methods compared"
      columns={[
        "Method",
        "Result",
        "Estimated time",
        "Measured time",
        "Estimated memory",
        "Measured memory",
        <span class="lab-remark">
          <Term means={means}>Agreement</Term>
        </span>,
      ]}
      rows={rows.map(cells)}
    />
  );
}

function agreement(run: Timing, exact: Timing[]): string {
  const [reference] = exact;
  const stated = run.relative_error ? `; it states at most ${relative(run.relative_error)}` : "";
  if (!reference) return `No exact answer to compare with${stated}`;
  if (run.accuracy === "exact") {
    if (exact.length === 1) return "The only exact answer.";
    return exact.every(({ fingerprint }) => fingerprint === run.fingerprint)
      ? "Identical"
      : "The exact answers differ!";
  }
  const worst = largestError(run.throughput, reference.throughput);
  return (worst === 0 ? "Equal throughputs" : `Off by ${relative(worst)}`) + stated;
}

const relative = (error: number): string => (error < 1e-6 ? figure(error, 2) : `${figure(100 * error, 2)}%`);

function chart(rows: Row<null>[]): ChartSpec {
  const able = rows.filter(({ trial }) => trial.estimate);
  return {
    title: "Time by method",
    horizontal: true,
    x: { label: "Method", categories: able.map(({ trial }) => trial.method) },
    y: { label: "Seconds", log: true },
    series: [
      {
        name: "measured",
        mark: "points",
        points: able.map(({ runs }, x) => ({ x, y: runs[0]?.seconds ?? null })),
      },
      {
        name: "estimated",
        mark: "points",
        color: 7,
        points: able.map(({ trial }, x) => ({ x, y: trial.estimate?.seconds ?? null })),
      },
    ],
  };
}
