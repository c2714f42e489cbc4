// The settings that can take a model beyond product form. They stay folded until a model has some.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Grid, GridCell, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import type { Scheduling } from "../../../engine/types";
import type { Draft, DraftClass, DraftStation } from "../../../state/draft";
import { draft, editModel, modelProblem } from "../../../state/model";
import { opened } from "../../../state/store";
import { withUnit } from "../units";
import { editStation, optional } from "./changes";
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

type Heading = [term: keyof typeof TERMS, title: string];

function Headings({ first, others }: { first: string; others: Heading[] }): JSX.Element {
  return (
    <thead>
      <tr>
        <th scope="col">{first}</th>
        {others.map(([term, title]) => (
          <th scope="col" class={term === "scheduling" ? "kind" : "figure"}>
            <Term means={TERMS[term]}>{title}</Term>
          </th>
        ))}
      </tr>
    </thead>
  );
}

function Stations({ stations }: { stations: DraftStation[] }): JSX.Element {
  const { shown, pager } = usePage(stations, 25, "Rows of stations", modelProblem.value?.place.station);
  const hasTimeout = stations.some(
    (station) => (station.timeout ?? station.timeout_variability) !== undefined,
  );
  return (
    <>
      <Grid label="Scheduling of stations">
        <Headings
          first="Station"
          others={[
            ["scheduling", "Scheduling"],
            ["service_variability", "Variability"],
            ["capacity", "Capacity"],
            ["timeout", withUnit("Timeout", draft.value)],
            ...(hasTimeout ? [["timeout_variability", "Its variability"] satisfies Heading] : []),
          ]}
        />
        <tbody>
          {shown.map(([station, k]) => (
            <StationRow key={k} station={station} index={k} hasTimeout={hasTimeout} />
          ))}
        </tbody>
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

function StationRow(props: { station: DraftStation; index: number; hasTimeout: boolean }): JSX.Element {
  const { station, index, hasTimeout } = props;
  const { name, scheduling = "ps", variability, capacity } = station;
  // Only a job that waits in line can give up.
  const limitWait = (text: string): void =>
    editStation(index, { timeout: optional(text), scheduling: scheduling === "ps" ? "fcfs" : scheduling });
  const schedule = (chosen: string): void =>
    editStation(index, { scheduling: chosen === "ps" ? undefined : chosen });
  return (
    <tr>
      <th scope="row" class="label">
        {name}
      </th>
      <td class="kind">
        <select
          class="cell"
          aria-label={`Scheduling of ${name}`}
          value={scheduling}
          onChange={({ currentTarget }) => schedule(currentTarget.value)}
        >
          {Object.entries(SCHEDULING).map(([kind, words]) => (
            <option value={kind}>{words}</option>
          ))}
        </select>
      </td>
      <td>
        <GridCell
          label={`Variability at ${name}`}
          value={Array.isArray(variability) ? variability.join(" ") : variability}
          placeholder="1"
          errorId={errorAt({ station: index, key: "variability" })}
          understand={(text) => [variabilityOf(text) ?? ""].flat().join(" ")}
          onChange={(text) => editStation(index, { variability: variabilityOf(text) })}
        />
      </td>
      <td>
        <GridCell
          label={`Capacity of ${name}`}
          value={capacity}
          placeholder="no limit"
          errorId={errorAt({ station: index, key: "capacity" })}
          onChange={(text) => editStation(index, { capacity: optional(text) })}
        />
      </td>
      <td>
        <GridCell
          label={`Timeout at ${name}`}
          value={station.timeout}
          placeholder="none"
          errorId={errorAt({ station: index, key: "timeout" })}
          understand={understand("time")}
          onChange={limitWait}
        />
      </td>
      {hasTimeout && (
        <td>
          <GridCell
            label={`Variability of the timeout at ${name}`}
            value={station.timeout_variability}
            placeholder="0"
            errorId={errorAt({ station: index, key: "timeout_variability" })}
            onChange={(text) => editStation(index, { timeout_variability: optional(text) })}
          />
        </td>
      )}
    </tr>
  );
}

function Classes({ classes }: { classes: DraftClass[] }): JSX.Element {
  const { shown, pager } = usePage(classes, 20, "Rows of classes", modelProblem.value?.place.class);
  const cell = (r: number, key: "priority" | "variability", title: string, usual: string): JSX.Element => (
    <td>
      <GridCell
        label={`${title} of ${classes[r]?.name ?? ""}`}
        value={classes[r]?.[key]}
        placeholder={usual}
        errorId={errorAt({ class: r, station: null, key })}
        onChange={(text) =>
          editModel(
            (model) => Object.assign(model.classes[r] ?? {}, { [key]: optional(text) }),
            `${key} ${r}`,
          )
        }
      />
    </td>
  );
  return (
    <>
      <Grid label="Priorities of classes">
        <Headings
          first="Class"
          others={[
            ["priority", "Priority"],
            ["class_variability", "Variability"],
          ]}
        />
        <tbody>
          {shown.map(([{ name }, r]) => (
            <tr key={r}>
              <th scope="row" class="label">
                {name}
              </th>
              {cell(r, "priority", "Priority", "0")}
              {cell(r, "variability", "Variability", "1")}
            </tr>
          ))}
        </tbody>
      </Grid>
      {pager}
    </>
  );
}
