import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, DataTable, Notice } from "../../components";
import { download } from "../../download";
import type { ChartSpec, CorunExperiment, CorunPrediction, CorunRun } from "../../engine/types";
import { counted, figure } from "../../format";
import { ResultLine } from "../study";
import { CREDIT } from "./Published";
import { SLOWDOWN, briefly, inWords, isRange, point, spanOf } from "./ranges";
import { UNITS, unit } from "./units";

const MOST_BARS = 16;

interface PredictionProps {
  prediction: CorunPrediction;
  /** The published figures for this very scenario, if there are any. */
  published: CorunExperiment | undefined;
}

export function Prediction({ prediction, published }: PredictionProps): JSX.Element {
  const { runs, notes, warnings, combinations } = prediction;
  const spec = useMemo(() => (published ? besidePublished(published) : slowdowns(runs)), [runs, published]);
  const save = (): void => download("co-run result", "json", JSON.stringify(prediction));
  const time = (ns: number): string => figure(ns / 10 ** UNITS[unit.value], 5);
  const bars = spec.x.categories?.length ?? 0;
  return (
    <>
      <p class="lead">
        {headline(runs)}
        {published && ` The simulator measured ${published.simulated}%.`}
      </p>
      <ResultLine onSave={save}>
        {counted(runs.length, "run")}, {counted(combinations, "combination")} of phases
      </ResultLine>
      {warnings.slice(0, 6).map((warning) => (
        <Notice kind="warning">{warning}</Notice>
      ))}
      {warnings.length > 6 && (
        <small>{counted(warnings.length - 6, "more warning")} in the downloaded results.</small>
      )}
      <Chart
        spec={spec}
        height={bars > MOST_BARS ? 260 : 70 + 26 * Math.max(bars, 2) + (published ? 40 : 0)}
      />
      {published && (
        <small>
          bodytrack is a PARSEC benchmark. The prediction rests only on how it uses memory when it runs alone:
          eight phases, fitted to the trace of {CREDIT}. Each runs in one piece here, which suits copies that
          start together.
        </small>
      )}
      <small>{notes.join(" ")}</small>
      <details>
        <summary>Run times</summary>
        <DataTable
          label="Run times"
          columns={[
            "Run",
            ...["Start", "Alone", "Together"].map((title) => `${title} (${unit.value})`),
            "Slowdown (%)",
          ]}
          rows={runs.map((run) => [
            runLabel(run, runs),
            ...[run.start_ns, run.alone_ns, run.together_ns].map(time),
            isRange(spanOf(run)) ? briefly(spanOf(run)) : figure(run.slowdown_percent, 3),
          ])}
        />
      </details>
    </>
  );
}

export function runLabel(run: CorunRun, runs: CorunRun[]): string {
  return runs.some((other) => other.workload === run.workload && other !== run)
    ? `${run.name} #${run.copy}`
    : run.name;
}

function headline(runs: CorunRun[]): string {
  const worst = runs.reduce((worst, run) => (run.slowdown_percent > worst.slowdown_percent ? run : worst));
  const by = inWords(spanOf(worst));
  if (runs.length === 1) return `${worst.name} runs alone. Add a copy or a workload.`;
  if (worst.slowdown_percent === 0) return "No program is predicted to slow down.";
  if (runs.every((run) => run.workload === worst.workload)) {
    const isEven = runs.every((run) => run.slowdown_percent === worst.slowdown_percent);
    return isEven
      ? `${runs.length} copies of ${worst.name} are predicted to run ${by} longer.`
      : `The slowest of ${runs.length} copies of ${worst.name} is predicted to run ${by} longer.`;
  }
  const rivals = runs.filter(
    (run) => run.workload !== worst.workload && spanOf(run).high >= spanOf(worst).low,
  );
  const [rival] = rivals.toSorted((a, b) => spanOf(b).high - spanOf(a).high);
  return rival
    ? `${worst.name} is predicted to slow down by ${by}, and ${rival.name} by ${inWords(spanOf(rival))}. That does not tell which loses more.`
    : `${worst.name} is predicted to slow down most, by ${by}.`;
}

/** Copies that start together fare alike, and share a bar. */
function slowdowns(runs: CorunRun[]): ChartSpec {
  const together = (run: CorunRun): CorunRun[] =>
    runs.filter((other) => other.workload === run.workload && other.start_ns === run.start_ns);
  const bars = runs.map(together).filter(([first], index) => first === runs[index]);
  const names = bars.map(([run, ...rest]) =>
    !run ? "" : rest.length ? `${run.name} ×${rest.length + 1}` : runLabel(run, runs),
  );
  return {
    title: "Predicted slowdown, all running together",
    horizontal: bars.length <= MOST_BARS,
    x: { label: "Workload", categories: names },
    y: { label: SLOWDOWN, min: 0 },
    series: [
      {
        name: SLOWDOWN,
        mark: runs.map(spanOf).some(isRange) ? "ranges" : "bars",
        points: bars.flatMap(([run], x) => (run ? [point(x, spanOf(run))] : [])),
      },
    ],
  };
}

function besidePublished({ name, predicted, simulated, thesis }: CorunExperiment): ChartSpec {
  return {
    title: `Two copies of ${name}`,
    horizontal: true,
    x: { label: "Source", categories: ["Here", "Simulator", "Thesis"] },
    y: { label: "Slowdown (%)", min: 0 },
    series: [
      { name: "Predicted here", color: 0, mark: "ranges", points: [point(0, predicted)] },
      { name: "Measured", color: 5, mark: "points", points: [{ x: 1, y: simulated }] },
      { name: "Predicted in the thesis", color: 6, mark: "points", points: [{ x: 2, y: thesis }] },
    ],
    markers: [{ label: "measured", y: simulated }],
  };
}
