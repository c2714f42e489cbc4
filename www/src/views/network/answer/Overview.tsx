// The mean values, as tables and as a chart of where the time goes.

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Chart, DataTable, Segmented, Term } from "../../../components";
import { Margin } from "../../../components/Margin";
import { TERMS } from "../../../content/terms";
import type { ChartSpec } from "../../../engine/types";
import { doubt, figure, percent, toDigits, trusted } from "../../../format";
import { GREY, stationColors } from "../colors";
import { className, stationName } from "../names";
import { pinned, pinnedAccuracy, pinnedDigits } from "../pin";
import { inspect } from "../settings";
import { type Answer, isCurrent } from "../solver";
import { perUnit, withUnit } from "../units";
import { ProductForm } from "./ProductForm";

/** As many as the palette has colours, and as a screen has room for bars. */
const MOST_CHARTED = { stations: 8, classes: 20 };

export function Overview({ answer }: { answer: Answer }): JSX.Element {
  const spec = useMemo(() => timeChart(answer), [answer]);
  const bars = spec.x.categories?.length ?? 0;
  return (
    <div class={isCurrent.value ? "stack overview" : "stack overview stale"}>
      {pinnedAccuracy.value && (
        <small>Beside each figure, its change since the pinned result ({pinnedAccuracy.value}).</small>
      )}
      <ClassFigures answer={answer} />
      <ProductForm answer={answer} />
      <StationFigures answer={answer} />
      <Chart spec={spec} height={92 + 28 * bars + (answer.model.stations.length > 5 ? 18 : 0)} />
      <Breakdown answer={answer} />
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
        ...(loss ? [lost(r)] : []),
      ])}
    />
  );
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
      <button type="button" class="station-link" title="Show its distribution" onClick={() => inspect(k)}>
        {stationName(model, k)}
      </button>,
      <span class="utilization">
        {!delay && (
          <span class={bottlenecks.includes(k) ? "meter bottleneck" : "meter"} aria-hidden="true">
            <span style={{ width: `${100 * Math.min(busy, 1)}%` }} />
          </span>
        )}
        <span>
          <Compared
            value={busy}
            was={wasBusy?.[k]}
            digits={digits}
            margin={answer.utilization_margin[k]}
            share={!delay}
            text={
              delay
                ? `${figure(busy, 3)} in service`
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
        <Term means={TERMS.utilization}>Utilization</Term>,
        <Term means={TERMS.queue_length}>Queue length</Term>,
        ...(power ? [<Term means={TERMS.mean_power}>Power (W)</Term>] : []),
      ]}
      rows={rows}
    />
  );
}

/** Each class's response time, split by station. The stations with the fewest jobs are lumped together. */
function timeChart(answer: Answer): ChartSpec {
  const { model, solution, queue_length } = answer;
  const classes = model.classes.slice(0, MOST_CHARTED.classes);
  const all = model.stations.map((_, k) => k);
  const ranked = all.toSorted((a, b) => (queue_length[b] ?? 0) - (queue_length[a] ?? 0));
  const lumped = all.length > MOST_CHARTED.stations ? ranked.splice(MOST_CHARTED.stations - 1) : [];
  const groups = ranked.sort((a, b) => a - b).map((k) => ({ name: stationName(model, k), members: [k] }));
  if (lumped.length > 0) groups.push({ name: `${lumped.length} others`, members: lumped });
  const colors = stationColors(ranked, lumped.length > 0);
  const time = (members: number[], r: number): number | null =>
    solution.response_time[r] === null
      ? null
      : members.reduce((sum, k) => sum + (solution.residence_time[k]?.[r] ?? 0), 0);
  return {
    title: `Where the time goes${classes.length < model.classes.length ? `, first ${classes.length} classes` : ""}`,
    horizontal: true,
    stacked: true,
    x: { label: "Class", categories: classes.map(({ name }) => name) },
    y: { label: withUnit("Time per request", model) },
    series: groups.map(({ name, members }, index) => ({
      name,
      color: colors[index] ?? GREY,
      mark: "bars",
      points: classes.map((_, r) => ({ x: r, y: toDigits(time(members, r), answer.digits) })),
    })),
  };
}

const MEASURES = [
  ["residence_time", "Residence time"],
  ["waiting_time", "Waiting time"],
  ["queue_length", "Queue length"],
  ["utilization", "Utilization"],
] as const;

function Breakdown({ answer }: { answer: Answer }): JSX.Element {
  const [open, setOpen] = useState(false);
  const [measure, setMeasure] = useState<(typeof MEASURES)[number][0]>("residence_time");
  const { model, solution } = answer;
  const cell = (value: number | null, k: number, r: number): JSX.Element | string | number | null => {
    const margin = solution.margins?.[measure]?.[k]?.[r];
    if (margin)
      return (
        <>
          {figure(value)}
          <Margin of={value} margin={margin} />
        </>
      );
    // A waiting time is a difference, known only as well as the residence time.
    const whole = measure === "waiting_time" ? solution.residence_time[k]?.[r] : value;
    return value ? trusted(value, doubt(whole, answer.digits)) : value;
  };
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Each class at each station</summary>
      {open && (
        <div class="stack">
          <Segmented label="Measure" options={MEASURES} value={measure} onChange={setMeasure} />
          <small>{TERMS[measure]}</small>
          <DataTable
            label="Results by station and class"
            columns={["Station", ...model.classes.map((_, r) => className(model, r))]}
            rows={solution[measure].map((row, k) => [
              stationName(model, k),
              ...row.map((value, r) => cell(value, k, r)),
            ])}
          />
        </div>
      )}
    </details>
  );
}
