import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Button, Chart, DataTable, Notice } from "../../components";
import { download } from "../../download";
import type { ChartSpec, CorunPrediction, CorunRun } from "../../engine/types";
import { counted, figure } from "../../format";
import { UNITS, unit } from "./units";

export const SLOWDOWN = "Predicted slowdown (%)";
const MOST_BARS = 16;

export function Prediction({ prediction }: { prediction: CorunPrediction }): JSX.Element {
  const { runs, notes, warnings, combinations } = prediction;
  const spec = useMemo(() => slowdowns(runs), [runs]);
  const save = (): void => download("co-run result", "json", JSON.stringify(prediction));
  const time = (ns: number): string => figure(ns / 10 ** UNITS[unit.value], 5);
  const bars = spec.series?.[0]?.points.length ?? 0;
  return (
    <>
      <p class="lead">{headline(runs)}</p>
      <div class="row">
        <AccuracyBadge accuracy="floating" />
        <span class="muted">
          {counted(runs.length, "run")}, {counted(combinations, "combination")} of phases
        </span>
        <span class="push">
          <Button small icon="download" data-testid="download-results" onClick={save}>
            Results
          </Button>
        </span>
      </div>
      {warnings.slice(0, 6).map((warning) => (
        <Notice kind="warning">{warning}</Notice>
      ))}
      {warnings.length > 6 && (
        <small>{counted(warnings.length - 6, "more warning")} in the downloaded results.</small>
      )}
      <Chart spec={spec} height={bars > MOST_BARS ? 260 : 70 + 22 * Math.max(bars, 2)} />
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
            figure(run.slowdown_percent, 3),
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
  const by = `${figure(worst.slowdown_percent, 3)}%`;
  if (runs.length === 1) return `${worst.name} runs alone. Add a copy or a workload.`;
  if (worst.slowdown_percent === 0) return "No program is predicted to slow down.";
  if (runs.every((run) => run.workload === worst.workload)) {
    const isEven = runs.every((run) => run.slowdown_percent === worst.slowdown_percent);
    return `${runs.length} copies of ${worst.name} are predicted to run ${isEven ? "" : "up to "}${by} longer.`;
  }
  return `${worst.name} is predicted to slow down most, by ${by}.`;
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
        mark: "bars",
        points: bars.map(([run], x) => ({ x, y: run?.slowdown_percent ?? 0 })),
      },
    ],
  };
}
