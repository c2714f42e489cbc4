// The mean response time against the load, with a point where the slider is.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AnswerStatus, Chart, withErrorBar } from "../../../components";
import { useAnswer } from "../../../engine/answering";
import type { ChartPoint, ChartSpec, SweepPoint } from "../../../engine/types";
import { toDigits } from "../../../format";
import { soundModel } from "../../../state/model";
import { LOAD, loadFactor } from "../load";
import { overload } from "../overload";
import { sketchOptions } from "../simulation";
import { hasSettled, shown } from "../solver";
import { withUnit } from "../units";
import { mostLoad } from "./LoadSlider";

/** Nobody asked for this chart in particular, so it holds up other work only briefly. */
const UNASKED_SECONDS = 3;

/** Of all classes together, with its margin if it has one. */
function responseTime({ value: x, tables, margins, digits }: SweepPoint): ChartPoint {
  const overall = (list: typeof tables): number | null =>
    list.find(([quantity]) => quantity === "response_time")?.[1][0]?.[0] ?? null;
  return withErrorBar({ x, y: toDigits(overall(tables), digits) }, overall(margins));
}

export function LoadCurve({ height }: { height: number }): JSX.Element | null {
  const { json, model } = soundModel.value ?? {};
  // The model's own answer goes first.
  const isDue = hasSettled.value || overload.value !== undefined;
  const sweeping = useAnswer<ChartPoint[]>([json, isDue], async ({ run, mayStart, show }) => {
    if (!json || !isDue) return undefined;
    const options = sketchOptions("quick");
    const plan = await run("plan_sweep", [json, LOAD, undefined, options], { background: true });
    if (!mayStart(plan.estimate, UNASKED_SECONDS)) return undefined;
    // A job that gives way starts afresh, and sends its points again.
    const points = new Map<number, ChartPoint>();
    const soFar = (): ChartPoint[] => [...points.values()].sort((a, b) => a.x - b.x);
    const take = (point: SweepPoint): void => {
      points.set(point.value, responseTime(point));
      // Analytic points come faster than a chart is drawn.
      if (point.margins.length > 0) show(soFar());
    };
    await run("run_sweep", [json, LOAD, undefined, options, take], { background: true });
    return soFar();
  });

  const factor = overload.value ? loadFactor.value : (shown.value?.load ?? 1);
  const time = overload.value ? undefined : shown.value?.response_time;
  const spec = useMemo((): ChartSpec | undefined => {
    const points = (sweeping.isCurrent && sweeping.answer) || [];
    const times = points.flatMap(({ y }) => y ?? []);
    // Next to saturation the curve would dwarf all else.
    const top = Math.max(...times.slice(0, Math.ceil(0.9 * times.length)), time ?? 0);
    return (
      model && {
        title: "Response time by load",
        x: { label: "Times today’s load", min: 0, max: Math.max(mostLoad.value, factor) },
        y: {
          label: withUnit("Mean response time", model),
          min: 0,
          ...(top > 0 && top < Infinity && { max: 1.15 * top }),
        },
        series: [{ name: "response time", mark: "line", color: 7, points }],
        markers: [{ label: overload.value ? "overloaded" : `${factor}×`, x: factor, y: time }],
      }
    );
  }, [sweeping.answer, sweeping.isCurrent, factor, time, model]);
  return (
    <div class="stack" data-testid="load-curve" data-state={sweeping.state}>
      {spec && <Chart spec={spec} height={height} />}
      {sweeping.state !== "running" && (
        <AnswerStatus of={sweeping} doing="Drawing the curve" goOn="Draw the curve" />
      )}
    </div>
  );
}
