import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Chart, Notice } from "../../components";
import type { SweepPoint } from "../../engine/types";
import { counted, plainFigure, sentence } from "../../format";
import { type Plotted, type Run, bounds, chart } from "./curves";
import { settings } from "./settings";

/** "at 4", or "at 3 points from 4 to 9". */
function where(points: SweepPoint[]): string {
  const values = points.map((point) => point.value);
  const first = plainFigure(Math.min(...values));
  const last = plainFigure(Math.max(...values));
  return points.length === 1 ? `at ${first}` : `at ${points.length} points from ${first} to ${last}`;
}

export function SweepChart({ run, what, stale }: { run: Run; what: Plotted; stale: boolean }): JSX.Element {
  const withBounds = settings.value.bounds;
  const choices = [what.quantity.value, what.class?.value, what.station?.value, withBounds];
  const { spec, omitted } = useMemo(() => chart(run, what, withBounds), [run, ...choices]);
  const solved = run.points.filter((point) => point.accuracy);
  const simulated = solved.filter((point) => point.margins.length > 0);
  const unsettled = simulated.filter((point) => point.settled === false);
  const unbounded = solved.filter((point) => typeof point.digits !== "number" && !simulated.includes(point));
  const bounded = solved.filter((point) => typeof point.digits === "number");
  const digits = Math.min(...bounded.map((point) => point.digits ?? 0));
  const isExact = bounded.every((point) => point.accuracy === "exact");
  const failed = run.points.filter((point) => point.problem);
  const boundsDrawn = withBounds ? bounds(run, what).length : 0;
  // The notes also say why a simulated model has no bounds.
  const lacksBounds = withBounds && simulated.length > 0 && run.plan.guides.bounds.length === 0;
  const leftOut = run.by
    ? `The last ${counted(omitted, "curve is", "curves are")} left out.`
    : `${counted(omitted, "lower curve is", "lower curves are")} left out; choose one to see it.`;
  const remarks = [
    unbounded.length > 0 && bounded.length > 0 && `Approximate ${where(unbounded)}.`,
    simulated.length > 0 &&
      `Simulated${simulated.length < solved.length ? ` ${where(simulated)}` : ""}; the bars are 95% margins.`,
    unsettled.length > 0 && `It had not settled ${where(unsettled)}, so they may be too small there.`,
    omitted > 0 && leftOut,
    boundsDrawn > 1 &&
      "The bounds follow from the work alone, without solving. The balanced ones are tighter.",
    ...(boundsDrawn > 0 || lacksBounds ? run.plan.guides.notes : []),
  ].filter(Boolean);
  return (
    <div class={stale ? "stack stale" : "stack"}>
      <Chart spec={spec} height={300}>
        {bounded.length > 0 && <AccuracyBadge accuracy={isExact ? "exact" : "floating"} digits={digits} />}
        {unbounded.length > 0 && <AccuracyBadge accuracy="approximate" />}
        {simulated.length > 0 && <AccuracyBadge accuracy="approximate" simulated />}
      </Chart>
      {failed[0] && (
        <Notice kind="warning">
          <strong>No solution {where(failed)}.</strong>{" "}
          {sentence(
            `${failed.length > 1 ? `at ${plainFigure(failed[0].value)}, ` : ""}${failed[0].problem ?? ""}`,
          )}
        </Notice>
      )}
      {remarks.length > 0 && <p class="muted remarks">{remarks.join(" ")}</p>}
    </div>
  );
}
