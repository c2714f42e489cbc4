import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, DataTable, Term } from "../../components";
import type { ChartSpec, CorunValidation } from "../../engine/types";

const SOURCES = [
  ["simulated", "Measured in the simulator", 7],
  ["predicted", "Predicted here", 0],
  ["thesis", "Predicted in the thesis", 1],
] as const;

const signed = (points: number): string =>
  `${points <= -0.05 ? "−" : points >= 0.05 ? "+" : ""}${Math.abs(points).toFixed(1)}`;

/** This model's predictions for the PARSEC benchmarks, beside the published figures. */
export function Published({ validation }: { validation: CorunValidation }): JSX.Element {
  const { experiments, mean_error, thesis_mean_error, naive_mean_error } = validation;
  const names = experiments.map(({ name, beside_streamcluster }) =>
    beside_streamcluster ? `${name}*` : name,
  );
  const spec = useMemo(
    (): ChartSpec => ({
      title: "Two copies of each benchmark: predicted and measured",
      horizontal: true,
      x: { label: "Benchmark", categories: names },
      y: { label: "Slowdown (%)", min: 0 },
      series: SOURCES.map(([key, name, color]) => ({
        name,
        color,
        mark: "bars",
        points: experiments.map((experiment, x) => ({ x, y: experiment[key] })),
      })),
    }),
    [validation],
  );
  const error = (
    <Term means="The prediction less the simulator's measurement, in percentage points.">Error</Term>
  );
  return (
    <div class="corun-pair">
      <Chart spec={spec} height={285} />
      <div class="stack">
        <DataTable
          label="Predictions against the simulator"
          columns={[
            "Slowdown (%)",
            <Term means="Measured in the CoMeT simulator, not on hardware.">Simulator, measured</Term>,
            <Term means="Computed now, from the run time and the DRAM utilization alone.">
              Here, predicted
            </Term>,
            error,
            <Term means="The thesis's prediction, from full traces that are not public.">
              Thesis, predicted
            </Term>,
            error,
          ]}
          rows={[
            ...experiments.map((row, index) => [
              names[index],
              row.simulated.toFixed(1),
              <strong>{row.predicted < 0.005 ? "<0.01" : row.predicted.toFixed(2)}</strong>,
              signed(row.error),
              row.thesis.toFixed(1),
              signed(row.thesis_error),
            ]),
            ["Mean |error|", "", "", mean_error.toFixed(1), "", thesis_mean_error.toFixed(1)],
          ]}
        />
        <small>
          * Beside two copies of streamcluster. Figures from Erik Leonards, “Processor Modelling Using
          Queueing Theory” (2023), Tables 2.1, 5.2 and 5.3. Nothing is tuned per benchmark, but the default of
          4 requests was chosen with these tables in view, so this is no independent test. A steady phase
          misses the bursts: predicting no slowdown at all would be off by {naive_mean_error.toFixed(1)}{" "}
          points.
        </small>
      </div>
    </div>
  );
}
