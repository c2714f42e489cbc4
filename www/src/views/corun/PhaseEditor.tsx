import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Button, Grid, SelectField, Term, useGrowingList } from "../../components";
import type { Failure } from "../../engine/failure";
import { ScaledCell } from "./ScaledCell";
import {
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
  const { shown, more, makeRoom } = useGrowingList(phases, place.entry);
  const columns: [PhaseKey, string, string, number?][] = [
    [
      "duration_ns",
      `Time (${unit.value})`,
      "How long the phase lasts when the workload runs alone.",
      UNITS[unit.value],
    ],
    ["utilization", "DRAM use (%)", "The share of the controller's capacity that the phase uses.", PERCENT],
    ["throughput_per_ns", "Through\u00adput (/ns)", TERMS.throughput],
    ["latency_ns", "Latency (ns)", TERMS.latency],
    ["requests_in_dram", "Mean count", TERMS.count],
    ["requests", "Requests", TERMS.requests],
    ["gap_ns", "Gap (ns)", TERMS.gap],
  ];
  const add = (): void => {
    makeRoom();
    editWorkload(index, ({ phases }) =>
      phases.push({ ...(phases.at(-1) ?? { duration_ns: 1e6, utilization: 0.1 }) }),
    );
  };
  return (
    <>
      <small>
        Give a DRAM use or a throughput, and a latency or a mean count if you know one. Or give the model's
        own requests and gap.
      </small>
      <Grid label="Typed phases">
        <thead>
          <tr>
            <th scope="col">#</th>
            {columns.map(([, title, meaning]) => (
              <th scope="col">
                <Term means={meaning}>{title}</Term>
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {shown.map((phase, row) => (
            <tr>
              <th scope="row" class="corun-number">
                {row + 1}
              </th>
              {columns.map(([key, title, , power]) => (
                <ScaledCell
                  label={`${title.replace(/\u00ad| \(.*/g, "")} of phase ${row + 1}`}
                  value={phase[key]}
                  power={power}
                  errorId={place.entry === row && place.key === key ? errorId : undefined}
                  onChange={(value) =>
                    editWorkload(
                      index,
                      ({ phases }) => (phases[row] = { ...phase, [key]: value }),
                      `${row}.${key}`,
                    )
                  }
                />
              ))}
              <td class="actions">
                <Button
                  kind="quiet"
                  small
                  icon="close"
                  label={`Remove phase ${row + 1}`}
                  disabled={phases.length === 1}
                  onClick={() => editWorkload(index, ({ phases }) => phases.splice(row, 1))}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </Grid>
      <div class="row no-print">
        <Button kind="quiet" small icon="add" onClick={add}>
          Add a phase
        </Button>
        {more}
      </div>
    </>
  );
}
