// The figures that most readers do without.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { DataTable, Segmented, WithMargin } from "../../../components";
import { TERMS } from "../../../content/terms";
import { doubt, trusted } from "../../../format";
import { className, stationName } from "../names";
import type { Answer } from "../solver";
import { ProductForm } from "./ProductForm";

const MEASURES = [
  ["residence_time", "Time there"],
  ["waiting_time", "Waiting"],
  ["queue_length", "Requests there"],
  ["utilization", "Busy"],
] as const;

export function Breakdown({ answer }: { answer: Answer }): JSX.Element {
  const [open, setOpen] = useState(false);
  const [measure, setMeasure] = useState<(typeof MEASURES)[number][0]>("residence_time");
  const { model, solution } = answer;
  const cell = (value: number | null, k: number, r: number): JSX.Element | string | number | null => {
    const margin = solution.margins?.[measure]?.[k]?.[r];
    if (margin) return <WithMargin value={value} margin={margin} />;
    // A waiting time is a difference, known only as well as the residence time.
    const whole = measure === "waiting_time" ? solution.residence_time[k]?.[r] : value;
    return value ? trusted(value, doubt(whole, answer.digits)) : value;
  };
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>More figures</summary>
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
          <ProductForm {...answer} />
        </div>
      )}
    </details>
  );
}
