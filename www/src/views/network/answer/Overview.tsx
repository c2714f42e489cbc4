// The mean values, as tables and charts.

import type { JSX } from "preact";
import { DataTable, Term, WithMargin } from "../../../components";
import { lazy } from "../../../components/lazy";
import { doubt, figure, percent, trusted } from "../../../format";
import { type ValidModel, soundModel } from "../../../state/model";
import { inkOf } from "../colors";
import { type FigureColumn, classColumns, classNames, stationAndPoolNames, stationColumns } from "../figures";
import { overload } from "../overload";
import { pinned, pinnedAccuracy, pinnedDigits } from "../pin";
import { type Answer, isStale, shown } from "../solver";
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

/** How a figure differs from the pinned one. */
function change(value: number, was: number | undefined, digits: Answer["digits"]): string {
  const error = doubt(1, digits) + doubt(1, pinnedDigits.value);
  if (was === undefined) return "new";
  if (Math.abs(value - was) <= (1e-12 + error) * was) return "same";
  if (was === 0) return "was 0";
  if (value >= 10 * was) return `×${figure(value / was, 2)}`;
  return (value > was ? "+" : "−") + percent(Math.abs(value / was - 1), error > 5e-4 ? 0 : 1);
}

/** A column's cells. Those of the `pinnable` rows, which come first, have their changes beside them. */
function compared(column: FigureColumn, pinnable: { name: string }[], { digits }: Answer): JSX.Element[] {
  const before = pinnedAccuracy.value && column.measure && pinned(column.measure, pinnable);
  return column.cells.map((cell, row) => {
    if (!before || row >= pinnable.length) return <WithMargin {...cell} />;
    const was = before[row];
    const text = typeof cell.value === "number" ? change(cell.value, was, digits) : "";
    return (
      <>
        <WithMargin {...cell} />{" "}
        <span
          class={text === "same" ? "change muted" : "change"}
          title={`Pinned: ${trusted(was, doubt(was, pinnedDigits.value))}`}
        >
          {text}
        </span>
      </>
    );
  });
}

const heading = ({ title, means }: FigureColumn): JSX.Element => <Term means={means}>{title}</Term>;

function ClassFigures({ answer }: { answer: Answer }): JSX.Element {
  const columns = classColumns(answer);
  const cells = columns.map((column) => compared(column, answer.model.classes, answer));
  const rows = classNames(answer).map((name, r) => [name, ...cells.map((column) => column[r])]);
  return <DataTable label="Results by class" columns={["Class", ...columns.map(heading)]} rows={rows} />;
}

function StationFigures({ answer }: { answer: Answer }): JSX.Element {
  const { stations } = answer.model;
  const columns = stationColumns(answer);
  const [busy = [], ...others] = columns.map((column) => compared(column, stations, answer));
  const fullPools = (answer.solution.pool_bottlenecks ?? []).map((p) => stations.length + p);
  const rows = stationAndPoolNames(answer).map((name, row) => {
    const { value, isShare } = columns[0]?.cells[row] ?? {};
    return [
      [...answer.bottlenecks, ...fullPools].includes(row) ? <strong>{name}</strong> : name,
      <span class="utilization" style={row < stations.length ? inkOf(row) : undefined}>
        {isShare && (
          <span class="meter" aria-hidden="true">
            <span style={{ width: `${100 * Math.min(value ?? 0, 1)}%` }} />
          </span>
        )}
        <span>{busy[row]}</span>
      </span>,
      ...others.map((column) => column[row]),
    ];
  });
  return <DataTable label="Results by station" columns={["Station", ...columns.map(heading)]} rows={rows} />;
}
