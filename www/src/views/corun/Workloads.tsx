import type { JSX } from "preact";
import { Grid, GridCell, Menu, MenuItem, useGrowingList } from "../../components";
import { counted } from "../../format";
import { type Faults, editingPhases } from "./PhaseEditor";
import { ScaledCell } from "./ScaledCell";
import { type Workload, editScenario, editWorkload, isFromTrace, nameOf, scenario, slice } from "./scenario";
import { PERCENT, UNITS, unit } from "./units";

export function Workloads(faults: Faults): JSX.Element {
  const { workloads } = scenario.value;
  const { shown, more, addButton } = useGrowingList(workloads, faults.problem?.place.class);
  const columns = [
    { title: "Workload", means: "A program, as the requests that it sends to the DRAM controller." },
    { title: "Copies", means: "How many copies of it run. With 0 it stays out of the mix." },
    { title: `Run time (${unit.value})`, means: "How long it takes when it runs alone." },
    {
      title: "DRAM use (%)",
      means: "The share of the controller's capacity that it uses when it runs alone.",
    },
    { title: `Start (${unit.value})`, means: "When its first copy starts." },
    { title: `Stagger (${unit.value})`, means: "How long after each copy the next one starts." },
  ];
  const add = (): void =>
    editScenario(({ workloads }) => {
      const name = `workload ${workloads.length + 1}`;
      workloads.push({ name, phases: [{ duration_ns: 1e9, utilization: 0.1 }] });
    });
  return (
    <>
      <Grid label="Workloads" columns={columns} hasActions>
        {shown.map((workload, index) => (
          <Row workload={workload} index={index} {...faults} />
        ))}
      </Grid>
      <div class="row no-print">
        {addButton("Add a workload", add)}
        {more}
        <small class="push">or open or drop a DRAM trace (CSV)</small>
      </div>
    </>
  );
}

type OwnKey = "copies" | "start_ns" | "stagger_ns";
type SteadyKey = "duration_ns" | "utilization";

function Row(props: Faults & { workload: Workload; index: number }): JSX.Element {
  const { workload, index, problem, errorId } = props;
  const name = nameOf(workload, index);
  const time = UNITS[unit.value];
  const fault = (key: string): string | undefined =>
    problem?.place.class === index && problem.place.key === key ? errorId : undefined;
  const own = (key: OwnKey, title: string, usual: string, power = 0): JSX.Element => (
    <ScaledCell
      label={`${title} of ${name}`}
      value={workload[key]}
      power={power}
      placeholder={usual}
      errorId={fault(key)}
      onChange={(value) => editWorkload(index, (workload) => (workload[key] = value), key)}
    />
  );

  const [only] = workload.phases.length === 1 && !isFromTrace(workload) ? workload.phases : [];
  const isSteady = only && (only.gap_ns ?? only.throughput_per_ns ?? only.cores) === undefined;
  const ofPhase = (key: SteadyKey, title: string, power: number, otherwise: string): JSX.Element => (
    <ScaledCell
      label={`${title} of ${name}`}
      value={isSteady ? only[key] : undefined}
      power={power}
      disabled={!isSteady}
      placeholder={isSteady ? undefined : otherwise}
      errorId={isSteady ? fault(key) : undefined}
      onChange={(value) =>
        editWorkload(index, (workload) => (workload.phases = [{ ...only, [key]: value }]), key)
      }
    />
  );

  const showPhases = (): void => {
    slice.show({ selected: index });
    editingPhases.value = true;
  };
  const duplicate = (): void =>
    editScenario(({ workloads }) => workloads.splice(index + 1, 0, { ...workload, name: `${name} copy` }));
  return (
    <tr>
      <GridCell
        text
        label={`Name of workload ${index + 1}`}
        value={name}
        onChange={(text) => editWorkload(index, (workload) => (workload.name = text), "name")}
      />
      {own("copies", "Copies", "1")}
      {ofPhase("duration_ns", "Run time", time, isFromTrace(workload) ? "trace" : "typed")}
      {ofPhase("utilization", "DRAM use", PERCENT, counted(workload.phases.length, "phase"))}
      {own("start_ns", "Start", "0", time)}
      {own("stagger_ns", "Stagger", "0", time)}
      <td class="actions">
        <Menu kind="quiet" small icon="more" label={`Actions for ${name}`}>
          <MenuItem onSelect={showPhases} disabled={isFromTrace(workload)}>
            Type its phases
          </MenuItem>
          <MenuItem onSelect={duplicate}>Duplicate</MenuItem>
          <MenuItem onSelect={() => editScenario(({ workloads }) => workloads.splice(index, 1))}>
            Remove
          </MenuItem>
        </Menu>
      </td>
    </tr>
  );
}
