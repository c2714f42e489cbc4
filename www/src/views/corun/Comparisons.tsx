import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, MOST_CURVES } from "../../components";
import type { ChartSpec, CorunStudy } from "../../engine/types";
import { SLOWDOWN, briefly, point } from "./ranges";

/** Slowdown against the number of copies, and who slows whom. */
export function Comparisons({ study }: { study: CorunStudy }): JSX.Element {
  const names = study.prediction.workloads.map(({ name }) => name);
  const { by_copies, matrix } = study.comparisons;
  const copies = useMemo((): ChartSpec => {
    const curves = by_copies.map((curve, index) => ({
      name: names[index] ?? "",
      curve,
      last: curve.at(-1)?.[1].middle ?? 0,
    }));
    const shown =
      curves.length > MOST_CURVES ? curves.sort((a, b) => b.last - a.last).slice(0, MOST_CURVES) : curves;
    return {
      title: "Predicted slowdown by the number of copies",
      x: { label: "Copies, with nothing else running", integer: true },
      y: { label: SLOWDOWN, min: 0 },
      series: shown.map(({ name, curve }) => ({
        name,
        mark: "line-points",
        points: curve.map(([copies, span]) => point(copies, span)),
      })),
    };
  }, [study]);
  const pairs = useMemo(
    (): ChartSpec => ({
      title: "Who slows whom",
      x: { label: "Beside one copy of", categories: names },
      // The axis counts upwards, and a matrix reads downwards.
      y: { label: "Slowed", categories: [...names].reverse() },
      heat: {
        label: SLOWDOWN,
        cells: (matrix ?? []).flatMap((row, y) =>
          row.map((span, x) => ({ x, y: names.length - 1 - y, value: span.middle, text: briefly(span) })),
        ),
      },
    }),
    [study],
  );
  const isCut =
    new Set(by_copies.map((curve) => curve.length)).size > 1 || (by_copies[0]?.at(-1)?.[0] ?? 0) < 8;
  return (
    <div class="charts corun-pair">
      <div class="stack">
        <Chart spec={copies} height={300} />
        {names.length > MOST_CURVES && <small>These are the {MOST_CURVES} that slow down most.</small>}
        {isCut && <small>More copies would take too long to plot. Enter them above to predict them.</small>}
      </div>
      {matrix && names.length > 1 ? (
        <Chart spec={pairs} height={Math.min(Math.max(300, 14 * names.length), 720)} />
      ) : (
        <div class="stack">
          <h3>Who slows whom</h3>
          <p class="muted">
            {matrix
              ? "Add a second workload to compare them in pairs."
              : "There are too many pairs, or they are too long, to compare."}
          </p>
        </div>
      )}
    </div>
  );
}
