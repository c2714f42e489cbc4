import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { CloseButton, Grid, type GridColumn, SelectField, useGrowingList } from "../../components";
import type { Failure } from "../../engine/failure";
import { ScaledCell } from "./ScaledCell";
import {
  type Phase,
  type PhaseKey,
  type Workload,
  editWorkload,
  isFromTrace,
  nameOf,
  scenario,
  selected,
  slice,
} from "./scenario";
import { TERMS } from "./terms";
import { PERCENT, UNITS, unit } from "./units";

export interface Faults {
  problem: Failure | undefined;
  /** The element that shows the problem. */
  errorId: string;
}

export const editingPhases = signal(false);

export function WorkloadChoice(): JSX.Element {
  return (
    <SelectField
      label="Workload"
      value={selected.value}
      options={scenario.value.workloads.map((workload, index) => [index, nameOf(workload, index)] as const)}
      onChange={(index) => slice.show({ selected: index })}
    />
  );
}

export function PhaseEditor(faults: Faults): JSX.Element {
  const workload = scenario.value.workloads[selected.value];
  const { class: wrong, entry } = faults.problem?.place ?? {};
  // A fault among several phases has no cell in the grid of workloads.
  useEffect(() => {
    if (typeof wrong !== "number" || typeof entry !== "number") return;
    if (scenario.peek().workloads[wrong]?.phases.length === 1) return;
    slice.show({ selected: wrong });
    editingPhases.value = true;
  }, [wrong, entry]);
  const isTyped = workload && !isFromTrace(workload) && workload.phases.every((phase) => !phase.cores);
  return (
    <details
      open={editingPhases.value}
      onToggle={(event) => (editingPhases.value = event.currentTarget.open)}
    >
      <summary>Type phases</summary>
      {editingPhases.value && workload && (
        <div class="stack corun-fold">
          <div class="fields">
            <WorkloadChoice />
          </div>
          {isTyped ? (
            <Phases workload={workload} {...faults} />
          ) : (
            <small>
              This workload's phases come from a trace or a file. They are listed below, under Phases.
            </small>
          )}
        </div>
      )}
    </details>
  );
}

function Phases({ workload: { phases }, problem, errorId }: Faults & { workload: Workload }): JSX.Element {
  const index = selected.value;
  const place = problem?.place.class === index ? problem.place : {};
  const { shown, more, addButton } = useGrowingList(phases, place.entry);
  const columns: (GridColumn & { key: PhaseKey; title: string; power?: number })[] = [
    { key: "duration_ns", title: `Time (${unit.value})`, means: TERMS.duration, power: UNITS[unit.value] },
    { key: "utilization", title: "DRAM use (%)", means: TERMS.utilization, power: PERCENT },
    { key: "throughput_per_ns", title: "Through\u00adput (/ns)", means: TERMS.throughput },
    { key: "latency_ns", title: "Latency (ns)", means: TERMS.latency },
    { key: "requests_in_dram", title: "Mean count", means: TERMS.count },
    { key: "requests", title: "Requests", means: TERMS.requests },
    { key: "gap_ns", title: "Gap (ns)", means: TERMS.gap },
  ];
  const change = (edit: (phases: Phase[]) => void, field?: string): void =>
    editWorkload(index, ({ phases }) => edit(phases), field);
  const add = (): void =>
    change((all) => all.push({ ...(all.at(-1) ?? { duration_ns: 1e6, utilization: 0.1 }) }));
  return (
    <>
      <small>
        Give a DRAM use or a throughput, and a latency or a mean count if you know one. Or give the model's
        own requests and gap.
      </small>
      <Grid label="Typed phases" columns={[{ title: "#" }, ...columns]} hasActions>
        {shown.map((phase, row) => (
          <tr>
            <th scope="row" class="corun-number">
              {row + 1}
            </th>
            {columns.map(({ key, title, power }) => (
              <ScaledCell
                label={`${title.replace(/\u00ad| \(.*/g, "")} of phase ${row + 1}`}
                value={phase[key]}
                power={power}
                errorId={place.entry === row && place.key === key ? errorId : undefined}
                onChange={(value) =>
                  change((all) => (all[row] = { ...phase, [key]: value }), `${row}.${key}`)
                }
              />
            ))}
            <td class="actions">
              <CloseButton
                label={`Remove phase ${row + 1}`}
                disabled={phases.length === 1}
                onClick={() => change((all) => all.splice(row, 1))}
              />
            </td>
          </tr>
        ))}
      </Grid>
      <div class="row no-print">
        {addButton("Add a phase", add)}
        {more}
      </div>
    </>
  );
}
