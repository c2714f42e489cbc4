// The settings that can take a model beyond product form. They stay folded until a model has some.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Grid, GridCell, type GridColumn, Select } from "../../../components";
import type { GridCellProps } from "../../../components/Grid";
import { TERMS } from "../../../content/terms";
import type { Scheduling } from "../../../engine/types";
import type { Draft, DraftClass, DraftStation } from "../../../state/draft";
import { draft, modelProblem } from "../../../state/model";
import { opened } from "../../../state/store";
import { withUnit } from "../units";
import { editClass, editStation, optional } from "./changes";
import { QUEUEING_KEYS, Mistake, errorAt, usePage } from "./parts";
import { understand } from "./understand";

const SCHEDULING: Record<Scheduling, string> = {
  ps: "shared by all",
  fcfs: "first come, first served",
  priority: "priority",
  preemptive: "preemptive priority",
};

export function hasQueueingSettings({ classes, stations }: Draft): boolean {
  // An outside call's variability has a field in plain sight.
  return [...classes, ...stations.filter(({ servers }) => servers !== "infinite")].some((item) =>
    Object.entries(item).some(([key, value]) => QUEUEING_KEYS.includes(key) && value !== undefined),
  );
}

export function Queueing(): JSX.Element {
  const model = draft.value;
  const isSet = hasQueueingSettings(model);
  const [isOpen, setOpen] = useState(isSet);
  const faultyKey = modelProblem.value?.place.key ?? "";
  useEffect(() => setOpen(isSet), [opened.value]);
  useEffect(() => setOpen(isOpen || QUEUEING_KEYS.includes(faultyKey)), [faultyKey]);
  const kinds = new Set(model.stations.map(({ scheduling = "ps" }) => scheduling));
  const inUse = Object.entries(SCHEDULING).filter(([kind]) => kinds.has(kind));
  return (
    <details class="queueing" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Scheduling and limits{isSet && `: ${inUse.map(([, words]) => words).join("; ")}`}</summary>
      {isOpen && (
        <div class="stack">
          <Stations stations={model.stations} />
          <Classes classes={model.classes} />
          <Mistake table="queueing" />
        </div>
      )}
    </details>
  );
}

const column = (term: keyof typeof TERMS, title: string): GridColumn => ({
  title,
  means: TERMS[term],
  class: "figure",
});

function Stations({ stations }: { stations: DraftStation[] }): JSX.Element {
  const { shown, pager } = usePage(stations, 25, "Rows of stations", modelProblem.value?.place.station);
  const hasTimeout = stations.some(
    (station) => (station.timeout ?? station.timeout_variability) !== undefined,
  );
  const columns = [
    { title: "Station" },
    { ...column("scheduling", "Scheduling"), class: "kind" },
    column("service_variability", "Variability"),
    column("capacity", "Capacity"),
    column("timeout", withUnit("Timeout", draft.value)),
    ...(hasTimeout ? [column("timeout_variability", "Its variability")] : []),
  ];
  return (
    <>
      <Grid label="Scheduling of stations" columns={columns}>
        {shown.map(([station, k]) => (
          <StationRow key={k} station={station} index={k} hasTimeout={hasTimeout} />
        ))}
      </Grid>
      {pager}
    </>
  );
}

/** One number for all classes, or one for each with spaces between. Any other count stays as typed, for the library to refuse. */
function variabilityOf(text: string): DraftStation["variability"] {
  const numbers = text.trim().split(/\s+/);
  return numbers.length > 1 && numbers.length === draft.value.classes.length ? numbers : optional(text);
}

type QueueingKey = "variability" | "capacity" | "timeout" | "timeout_variability";

function StationRow(props: { station: DraftStation; index: number; hasTimeout: boolean }): JSX.Element {
  const { station, index, hasTimeout } = props;
  const { name, scheduling = "ps" } = station;
  // Only a job that waits in line can give up.
  const limitWait = (text: string): void =>
    editStation(index, { timeout: optional(text), scheduling: scheduling === "ps" ? "fcfs" : scheduling });
  const cell = (key: QueueingKey, title: string, own: Partial<GridCellProps>): JSX.Element => (
    <GridCell
      label={`${title} ${name}`}
      value={[station[key] ?? []].flat().join(" ")}
      errorId={errorAt({ station: index, key })}
      onChange={(text) => editStation(index, { [key]: optional(text) })}
      {...own}
    />
  );
  return (
    <tr>
      <th scope="row" class="label">
        {name}
      </th>
      <td class="kind">
        <Select
          class="cell"
          aria-label={`Scheduling of ${name}`}
          options={Object.entries(SCHEDULING)}
          value={scheduling}
          onChange={(chosen) => editStation(index, { scheduling: chosen === "ps" ? undefined : chosen })}
        />
      </td>
      {cell("variability", "Variability at", {
        placeholder: "1",
        understand: (text) => [variabilityOf(text) ?? ""].flat().join(" "),
        onChange: (text) => editStation(index, { variability: variabilityOf(text) }),
      })}
      {cell("capacity", "Capacity of", { placeholder: "no limit" })}
      {cell("timeout", "Timeout at", {
        placeholder: "none",
        understand: understand("time"),
        onChange: limitWait,
      })}
      {hasTimeout && cell("timeout_variability", "Variability of the timeout at", { placeholder: "0" })}
    </tr>
  );
}

function Classes({ classes }: { classes: DraftClass[] }): JSX.Element {
  const { shown, pager } = usePage(classes, 20, "Rows of classes", modelProblem.value?.place.class);
  const cell = (r: number, key: "priority" | "variability", title: string, usual: string): JSX.Element => (
    <GridCell
      label={`${title} of ${classes[r]?.name ?? ""}`}
      value={classes[r]?.[key]}
      placeholder={usual}
      errorId={errorAt({ class: r, station: null, key })}
      onChange={(text) => editClass(r, (own) => (own[key] = optional(text)), key)}
    />
  );
  const columns = [
    { title: "Class" },
    column("priority", "Priority"),
    column("class_variability", "Variability"),
  ];
  return (
    <>
      <Grid label="Priorities of classes" columns={columns}>
        {shown.map(([{ name }, r]) => (
          <tr key={r}>
            <th scope="row" class="label">
              {name}
            </th>
            {cell(r, "priority", "Priority", "0")}
            {cell(r, "variability", "Variability", "1")}
          </tr>
        ))}
      </Grid>
      {pager}
    </>
  );
}
