// The mean values, as tables and charts.

import type { JSX } from "preact";
import { DataTable, Term } from "../../../components";
import { lazy } from "../../../components/lazy";
import { Margin } from "../../../components/Margin";
import { TERMS } from "../../../content/terms";
import { doubt, figure, percent, trusted } from "../../../format";
import { type ValidModel, soundModel } from "../../../state/model";
import { inkOf } from "../colors";
import { className, stationName } from "../names";
import { overload } from "../overload";
import { pinned, pinnedAccuracy, pinnedDigits } from "../pin";
import { type Answer, isStale, shown } from "../solver";
import { perUnit, withUnit } from "../units";
import { Breakdown } from "./Breakdown";
import { LoadCurve } from "./LoadCurve";
import { TimeChart } from "./TimeChart";

const MeasuredCheck = lazy<ValidModel>("fit", async () => ({
  default: (await import("../../fit/Check")).MeasuredCheck,
}));

const CHART_HEIGHT = 180;

export function Overview(): JSX.Element {
  const answer = overload.value ? undefined : shown.value;
  return (
    <div class={answer && isStale.value ? "stack overview stale" : "stack overview"}>
      {answer && pinnedAccuracy.value && (
        <small>Beside each figure, its change since the pinned result ({pinnedAccuracy.value}).</small>
      )}
      {answer && <ClassFigures answer={answer} />}
      {answer && <StationFigures answer={answer} />}
      <div class="charts">
        {(answer ?? overload.value) && <LoadCurve height={CHART_HEIGHT} />}
        {answer && <TimeChart answer={answer} leastHeight={CHART_HEIGHT} />}
      </div>
      {soundModel.value?.model.measured && <MeasuredCheck {...soundModel.value} />}
      {answer && <Breakdown answer={answer} />}
    </div>
  );
}

/** A figure, and how it differs from the pinned one. */
function Compared(props: {
  value: number | null | undefined;
  was: number | undefined;
  digits: Answer["digits"];
  text?: string;
  margin?: number | null;
  share?: boolean;
}): JSX.Element {
  const { value, was, digits, margin, share } = props;
  const text = (
    <>
      {props.text ?? trusted(value, doubt(value, digits))}
      <Margin of={value} margin={margin} share={share} />
    </>
  );
  if (!pinnedAccuracy.value) return text;
  let change = "";
  if (typeof value === "number") {
    const error = doubt(1, digits) + doubt(1, pinnedDigits.value);
    if (was === undefined) change = "new";
    else if (Math.abs(value - was) <= (1e-12 + error) * was) change = "same";
    else if (was === 0) change = "was 0";
    else if (value >= 10 * was) change = `×${figure(value / was, 2)}`;
    else change = (value > was ? "+" : "−") + percent(Math.abs(value / was - 1), error > 5e-4 ? 0 : 1);
  }
  return (
    <>
      {text}{" "}
      <span
        class={change === "same" ? "change muted" : "change"}
        title={`Pinned: ${trusted(was, doubt(was, pinnedDigits.value))}`}
      >
        {change}
      </span>
    </>
  );
}

function ClassFigures({ answer: { model, solution, digits } }: { answer: Answer }): JSX.Element {
  const wasThroughput = pinned("throughput", model.classes);
  const wasTime = pinned("response_time", model.classes);
  const { margins } = solution;
  const tail = solution.response_percentiles?.["95"];
  const loss = solution.loss?.some((share) => share > 0) ? solution.loss : undefined;
  const lost = (r: number): JSX.Element => (
    <>
      {percent(loss?.[r] ?? 0, 2)}
      <Margin of={loss?.[r]} margin={margins?.loss?.[r]} share />
    </>
  );
  return (
    <DataTable
      label="Results by class"
      columns={[
        "Class",
        <Term means={TERMS.throughput}>{perUnit("Throughput", model)}</Term>,
        <Term means={TERMS.response_time}>{withUnit("Response time", model)}</Term>,
        ...(tail ? [<Term means={TERMS.percentile}>95th percentile</Term>] : []),
        ...(loss ? [<Term means={TERMS.loss}>Lost</Term>] : []),
      ]}
      rows={model.classes.map((_, r) => [
        className(model, r),
        <Compared
          value={solution.throughput[r]}
          was={wasThroughput[r]}
          digits={digits}
          margin={margins?.throughput?.[r]}
        />,
        <Compared
          value={solution.response_time[r]}
          was={wasTime[r]}
          digits={digits}
          margin={margins?.response_time?.[r]}
        />,
        ...(tail
          ? [
              <>
                {figure(tail[r])}
                <Margin of={tail[r]} margin={margins?.response_percentiles["95"][r]} />
              </>,
            ]
          : []),
        ...(loss ? [lost(r)] : []),
      ])}
    />
  );
}

function Meter({ share }: { share: number }): JSX.Element {
  return (
    <span class="meter" aria-hidden="true">
      <span style={{ width: `${100 * Math.min(share, 1)}%` }} />
    </span>
  );
}

function poolRows({ model, solution }: Answer): JSX.Element[][] {
  return (solution.pools ?? []).map(({ utilization, queue_length }, p) => {
    const margin = solution.margins?.pools?.[p];
    const name = <>pool {model.pools?.[p]?.name}</>;
    return [
      solution.pool_bottlenecks?.includes(p) ? <strong>{name}</strong> : name,
      <span class="utilization">
        <Meter share={utilization} />
        <span>
          {percent(utilization)}
          <Margin of={utilization} margin={margin?.utilization} share />
        </span>
      </span>,
      queue_length + (margin?.queue_length ?? 0) < 0.01 ? (
        <>{"<0.01"} in line</>
      ) : (
        <>
          {figure(queue_length, 3)} in line
          <Margin of={queue_length} margin={margin?.queue_length} />
        </>
      ),
    ];
  });
}

function StationFigures({ answer }: { answer: Answer }): JSX.Element {
  const { model, solution, utilization, queue_length, bottlenecks, digits } = answer;
  const power = solution.mean_power?.some((watts) => watts !== null) ? solution.mean_power : undefined;
  const [wasBusy, wasQueued, wasPower] = (["utilization", "queue_length", "mean_power"] as const).map(
    (measure) => pinned(measure, model.stations),
  );
  const rows = model.stations.map(({ servers }, k) => {
    const busy = utilization[k] ?? 0;
    const delay = servers === "infinite";
    return [
      bottlenecks.includes(k) ? <strong>{stationName(model, k)}</strong> : stationName(model, k),
      <span class="utilization" style={inkOf(k)}>
        {!delay && <Meter share={busy} />}
        <span>
          <Compared
            value={busy}
            was={wasBusy?.[k]}
            digits={digits}
            margin={answer.utilization_margin[k]}
            share={!delay}
            text={
              delay
                ? `${figure(busy, 3)} at once`
                : `${(100 * busy).toFixed(doubt(1, digits) > 5e-4 ? 0 : 1)}%`
            }
          />
        </span>
      </span>,
      <Compared
        value={queue_length[k]}
        was={wasQueued?.[k]}
        digits={digits}
        margin={answer.queue_length_margin[k]}
      />,
      ...(power
        ? [
            <Compared
              value={power[k]}
              was={wasPower?.[k]}
              digits={digits}
              margin={solution.margins?.mean_power?.[k]}
            />,
          ]
        : []),
    ];
  });
  return (
    <DataTable
      label="Results by station"
      columns={[
        "Station",
        <Term means={TERMS.utilization}>Busy</Term>,
        <Term means={TERMS.queue_length}>Requests there</Term>,
        ...(power ? [<Term means={TERMS.mean_power}>Power (W)</Term>] : []),
      ]}
      rows={[...rows, ...poolRows(answer).map((row) => (power ? [...row, null] : row))]}
    />
  );
}
