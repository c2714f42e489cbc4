import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, DataTable, MOST_CURVES, Notice, SelectField, Term } from "../../components";
import { download } from "../../download";
import type {
  ChartSeries,
  ChartSpec,
  FiniteAnalysis,
  FiniteCurve,
  FiniteQueueState,
  FiniteSweeps,
} from "../../engine/types";
import { counted, figure } from "../../format";
import { ResultLine } from "../study";
import { slice } from "./system";

export function Answer({ analysis }: { analysis: FiniteAnalysis }): JSX.Element {
  const { queues, notes, warnings } = analysis;
  const save = (): void => download("finite queues result", "json", JSON.stringify(analysis));
  return (
    <>
      <p class="lead">The average queue length has a variance of {figure(analysis.variance_of_average)}.</p>
      <ResultLine onSave={save}>
        Its mean is {figure(analysis.mean_of_average)}, over {counted(queues.length, "queue")}
      </ResultLine>
      {warnings.map((warning) => (
        <Notice kind="warning">{warning}</Notice>
      ))}
      <small>{notes.join(" ")}</small>
      <DataTable
        label="Each queue"
        columns={[
          "Queue",
          <Term means="The rate of jobs offered to the queue, divided by its service rate. It may pass 1.">
            Load
          </Term>,
          <Term means="The mean number of jobs in the queue, waiting or in service.">Mean</Term>,
          <Term means="The variance of the number of jobs in the queue.">Variance</Term>,
          <Term means="The probability that the queue is full, so that an arriving job is lost.">
            Blocking
          </Term>,
        ]}
        rows={queues.map((queue) => [
          queue.name,
          // Next to 1, the later digits decide everything.
          figure(queue.load, queue.load !== 1 && Math.abs(queue.load - 1) < 1e-3 ? 8 : 4),
          ...[queue.mean, queue.variance, queue.blocking].map((value) => figure(value)),
        ])}
      />
    </>
  );
}

export function Distribution({ queues }: { queues: FiniteQueueState[] }): JSX.Element {
  const shown = queues[slice.value.shown] ? slice.value.shown : -1;
  const spec = useMemo((): ChartSpec => {
    const series = queues.map(({ name, distribution }, index): ChartSeries => ({
      name,
      mark: distribution.length > 60 ? "line" : "line-points",
      color: index % MOST_CURVES,
      points: distribution.map(([x, y]) => ({ x, y })),
    }));
    return {
      title: "Distribution of the jobs",
      x: { label: "Jobs in the queue", integer: true },
      y: { label: "Probability", min: 0 },
      series: series.filter((_, index) => (shown < 0 ? index < MOST_CURVES : index === shown)),
    };
  }, [queues, shown]);
  const all = queues.length > MOST_CURVES ? `The first ${MOST_CURVES}` : "All";
  return (
    <Chart spec={spec} height={230}>
      {queues.length > 1 && (
        <SelectField
          label="Queue"
          value={shown}
          options={[[-1, all], ...queues.map(({ name }, index) => [index, name] as const)]}
          onChange={(shown) => slice.show({ shown })}
        />
      )}
    </Chart>
  );
}

export function Sweeps({ sweeps }: { sweeps: FiniteSweeps }): JSX.Element {
  const specs = useMemo(
    () => [
      sweep("Variance by arrival rate", "Arrival rate (jobs per unit of time)", sweeps.arrival_rate),
      sweep("Variance by capacity", "Total capacity (jobs), all scaled alike", sweeps.capacity),
      sweep("Variance by service rate", "Total service rate, all scaled alike", sweeps.service_rate),
    ],
    [sweeps],
  );
  return (
    <>
      {specs.map((spec) => (
        <Chart spec={spec} height={230} />
      ))}
      <small>
        A queue varies most at load 1. Below that, more arrivals or slower processors raise the variance;
        above it the queue stays nearly full, and those trends reverse.
      </small>
    </>
  );
}

function sweep(title: string, label: string, { points, current: [x, y] }: FiniteCurve): ChartSpec {
  // A long queue's peak would flatten the rest of its curve.
  const heights = points.map(([, height]) => height).sort((a, b) => a - b);
  const middle = heights[heights.length >> 1] ?? 0;
  const log = middle > 0 && (heights.at(-1) ?? 0) > 300 * middle;
  return {
    title,
    x: { label },
    y: { label: "Variance of the average (jobs²)", ...(log ? { log } : { min: 0 }) },
    series: [{ name: "Variance of the average", mark: "line", points: points.map(([x, y]) => ({ x, y })) }],
    markers: [{ label: "now", x, y }],
  };
}
