// The measurements on the model's curves.

import type { JSX } from "preact";
import { AnswerStatus, Chart } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Agreement, ChartSeries, ChartSpec, Model } from "../../engine/types";
import { isClosed } from "../network/load";
import { perUnit, withUnit } from "../network/units";

type Figure = "users" | "throughput" | "response_time";

function points(
  levels: Partial<Record<Figure, number | null>>[],
  x: Figure,
  y: Figure,
): ChartSeries["points"] {
  return levels.flatMap((level) => {
    const [at, value] = [level[x], level[y]];
    return typeof at === "number" && typeof value === "number" ? [{ x: at, y: value }] : [];
  });
}

/** What was measured, of all classes together, for any chart of `y` by `x`. None if it was not measured. */
export function measuredSeries(model: Model, x: Figure, y: Figure): ChartSeries | undefined {
  const measured = points(model.measured?.levels ?? [], x, y);
  return measured.length > 0 ? { name: "measured", mark: "points", color: 1, points: measured } : undefined;
}

/** A closed model is checked by its users, and an open one by its arrivals. */
export function checkCharts(model: Model, { curve, checks }: Agreement): ChartSpec[] {
  const hasUsers = model.classes.some(isClosed);
  const x = hasUsers && checks.every(({ users }) => typeof users === "number") ? "users" : "throughput";
  const predicted = checks.flatMap(({ users, predicted: { throughput, response_time } }) =>
    typeof throughput === "number" ? [{ users, throughput, response_time }] : [],
  );
  const chart = (y: Figure, title: string, label: string): ChartSpec[] => {
    const measured = measuredSeries(model, x, y);
    if (!measured || x === y) return [];
    const line: ChartSeries =
      curve.length > 1
        ? { name: "model", mark: "line", color: 0, points: points(curve, x, y) }
        : { name: "model", mark: "points", color: 0, points: points(predicted, x, y) };
    const across = { label: x === "users" ? "Users" : perUnit("Arrivals", model), min: 0 };
    const series = [line, measured];
    return [{ title: `${title}, measured and by the model`, x: across, y: { label, min: 0 }, series }];
  };
  return [
    ...chart("response_time", "Mean response time", withUnit("Response time", model)),
    ...chart("throughput", "Throughput", perUnit("Throughput", model)),
  ];
}

export function CheckCharts({ model, agreement }: { model: Model; agreement: Agreement }): JSX.Element {
  return (
    <div class="charts">
      {checkCharts(model, agreement).map((spec) => (
        <Chart spec={spec} height={220} />
      ))}
    </div>
  );
}

/** Checks a model that has the key `measured`, as it now stands. */
export function MeasuredCheck({ model, json }: { model: Model; json: string }): JSX.Element {
  const answering = useAnswer<Agreement>(json, ({ run }) => run("check_measured", [json]));
  const { answer, state, isCurrent } = answering;
  return (
    <section class="stack" aria-label="Against the measurements" data-testid="check" data-state={state}>
      <AnswerStatus of={answering} doing="Checking" goOn="Check again" />
      {answer && (
        <div class={isCurrent ? "stack" : "stack stale"}>
          <p class="finding">{answer.summary}</p>
          <p class="muted">Measured in {model.measured?.source}.</p>
          <CheckCharts model={model} agreement={answer} />
        </div>
      )}
    </section>
  );
}
