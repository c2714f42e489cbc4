import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, DataTable, Term } from "../../components";
import type { ChartSeries, ChartSpec, CorunExperiment, CorunValidation } from "../../engine/types";
import { briefly, isRange, point } from "./ranges";

export const CREDIT = "Erik Leonards, “Processor Modelling Using Queueing Theory” (2023)";

const signed = (points: number): string =>
  `${points <= -0.05 ? "−" : points >= 0.05 ? "+" : ""}${Math.abs(points).toFixed(1)}`;

const nameOf = ({ name, beside_streamcluster, from_phases }: CorunExperiment): string =>
  `${name}${beside_streamcluster ? "*" : ""}${from_phases ? "†" : ""}`;

/** The measurements that lie between 0 and the median width of the predicted ranges. */
function heldByOneGuess(experiments: CorunExperiment[]): number {
  const widths = experiments.map(({ predicted }) => predicted.high - predicted.low).sort((a, b) => a - b);
  const width = widths[Math.floor(widths.length / 2)] ?? 0;
  return experiments.filter(({ simulated }) => simulated <= width).length;
}

/** This model's predictions for the PARSEC benchmarks, beside the published figures. */
export function Published({ validation }: { validation: CorunValidation }): JSX.Element {
  const { experiments, naive_mean_error } = validation;
  const hasRanges = experiments.some(({ predicted }) => isRange(predicted));
  const spec = useMemo(() => chart(experiments, hasRanges), [validation]);
  const held = experiments.filter(({ holds }) => holds).length;
  return (
    <div class="charts corun-pair">
      <Chart spec={spec} height={285} />
      <div class="stack">
        {hasRanges && (
          <>
            <h2>The ranges are wide, and give only the order of magnitude</h2>
            <p>
              {held} of the {experiments.length} hold the simulator’s measurement. But one guess for all
              benchmarks, as wide as the median range, would hold {heldByOneGuess(experiments)}.
            </p>
          </>
        )}
        <Table validation={validation} hasRanges={hasRanges} />
        <small>
          * Beside two copies of streamcluster.{" "}
          {hasRanges
            ? "† From its measured phases. Only the utilization of the others is known, so their ranges run from steady to as bursty as bodytrack; a trace of each would narrow them. Nothing is tuned per benchmark, but that rule and the fit of bursts were chosen with these tables in view, so this is no independent test."
            : `Nothing is tuned per benchmark, but the default of 4 requests was chosen with these tables in view, so this is no independent test. A steady phase misses the bursts: predicting no slowdown at all would be off by ${naive_mean_error.toFixed(1)} points.`}{" "}
          Figures from {CREDIT}, Tables 2.1, 5.2 and 5.3.
        </small>
      </div>
    </div>
  );
}

function Table({ validation, hasRanges }: { validation: CorunValidation; hasRanges: boolean }): JSX.Element {
  const { experiments, mean_error, thesis_mean_error } = validation;
  const error = (
    <Term means="The prediction less the simulator's measurement, in percentage points.">Error</Term>
  );
  const cells = (row: CorunExperiment): ComponentChildren[] => [
    nameOf(row),
    row.simulated.toFixed(1),
    <strong>{briefly(row.predicted)}</strong>,
    hasRanges ? (row.holds ? "yes" : "no") : signed(row.error),
    row.thesis.toFixed(1),
    signed(row.thesis_error),
  ];
  const means = ["Mean |error|", "", "", mean_error.toFixed(1), "", thesis_mean_error.toFixed(1)];
  return (
    <DataTable
      label="Predictions against the simulator"
      columns={[
        "Slowdown (%)",
        <Term means="Measured in the CoMeT simulator, not on hardware.">Simulator, measured</Term>,
        <Term means="Computed now, from what each benchmark does when it runs alone.">Here, predicted</Term>,
        hasRanges ? (
          <Term means="Whether the range holds the simulator's measurement.">Holds it</Term>
        ) : (
          error
        ),
        <Term means="The thesis's prediction, from full traces that are not public.">Thesis, predicted</Term>,
        error,
      ]}
      rows={[...experiments.map(cells), ...(hasRanges ? [] : [means])]}
    />
  );
}

function chart(experiments: CorunExperiment[], hasRanges: boolean): ChartSpec {
  const published = (name: string, color: number, key: "thesis" | "simulated"): ChartSeries => ({
    name,
    color,
    mark: hasRanges ? "points" : "bars",
    points: experiments.map((experiment, x) => ({ x, y: experiment[key] })),
  });
  return {
    title: "Two copies of each benchmark: predicted and measured",
    horizontal: true,
    x: { label: "Benchmark", categories: experiments.map(nameOf) },
    y: { label: "Slowdown (%)", min: 0 },
    series: [
      {
        name: "Predicted here",
        color: 0,
        mark: hasRanges ? "ranges" : "bars",
        points: experiments.map(({ predicted }, x) => point(x, predicted)),
      },
      published("Predicted in the thesis", 6, "thesis"),
      published("Measured in the simulator", 5, "simulated"),
    ],
  };
}
