import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Grid, GridCell, Menu, MenuItem, Term } from "../../../components";
import { useWidth } from "../../../components/Chart";
import { TERMS } from "../../../content/terms";
import type { DraftClass, DraftStation } from "../../../state/draft";
import { draft, editModel, modelProblem } from "../../../state/model";
import { announce } from "../../../state/notices";
import { opened } from "../../../state/store";
import { withUnit } from "../units";
import { AddStation } from "./AddStation";
import { RoutingTable } from "./RoutingTable";
import { Services } from "./Services";
import { StationDetails } from "./StationDetails";
import * as changes from "./changes";
import { freshName, groupNames } from "./groups";
import { Mistake, errorAt, focusRow, usePage } from "./parts";
import { pasteTable } from "./paste";
import { understand } from "./understand";

const TITLES = { demands: "Work", service_times: "Time of a visit", visits: "Visits" };
/** A table narrower than this has room for so many classes. */
const PHONE = { width: 440, classes: 3 };
const COUNTS = { servers: "Servers", replicas: "Replicas", copies: "Copies" };

export function StationTable(): JSX.Element {
  const model = draft.value;
  const entry = changes.entryOf(model);
  const place = modelProblem.value?.place;
  const stations = usePage(model.stations, 25, "Stations", place?.station);
  const classes = usePage(model.classes, 12, "Columns", place?.class);
  const [detailed, setDetailed] = useState<number>();
  useEffect(() => setDetailed(undefined), [opened.value]);
  const faulty = ["speeds", "power", "cost"].includes(place?.key ?? "") ? place?.station : undefined;
  useEffect(() => setDetailed(faulty ?? detailed), [faulty]);

  const table = { stations: stations.shown, classes: classes.shown, onDetails: setDetailed };
  return (
    <div class="editor-part">
      <div class="row">
        <h3>
          <Term means={TERMS.stations}>Stations</Term>
        </h3>
        <AddStation />
      </div>
      <WorkTables {...table} workKey={entry === "demands" ? "demands" : "service_times"} />
      {entry === "visits" && <WorkTables {...table} workKey="visits" />}
      {stations.pager}
      {classes.pager}
      {detailed !== undefined && (
        <StationDetails key={detailed} index={detailed} onClose={() => setDetailed(undefined)} />
      )}
      <Services />
      <Mistake table="stations" />
      {entry === "routing" && <RoutingTable />}
    </div>
  );
}

interface WorkTableProps {
  workKey: changes.WorkKey;
  stations: [DraftStation, number][];
  classes: [DraftClass, number][];
  onDetails: (station: number | undefined) => void;
}

/** On a phone the columns wrap into further tables, so that none is out of sight. */
function WorkTables(props: WorkTableProps): JSX.Element {
  const [ref, width] = useWidth();
  const size = width > 0 && width < PHONE.width ? PHONE.classes : Math.max(props.classes.length, 1);
  const parts = Math.max(Math.ceil(props.classes.length / size), 1);
  return (
    <div class="editor-part" ref={ref}>
      {Array.from({ length: parts }, (_, part) => (
        <WorkTable
          {...props}
          classes={props.classes.slice(part * size, (part + 1) * size)}
          part={part}
          isLast={part === parts - 1}
        />
      ))}
    </div>
  );
}

/** Stations by classes. The first table has the stations' names and menus, and any other repeats the names. */
function WorkTable(props: WorkTableProps & { part: number; isLast: boolean }): JSX.Element {
  const { workKey, stations, classes, onDetails, part, isLast } = props;
  const model = draft.value;
  const holdsTimes = workKey !== "visits";
  const main = holdsTimes && part === 0;
  const isUsed = (key: keyof typeof COUNTS): boolean =>
    key === "servers" || model.stations.some((station) => station[key] !== undefined);
  const ownKeys = holdsTimes ? (["servers", "replicas", "copies"] as const).filter(isUsed) : [];
  // Pools and forks know a station by its name, so they would lose it if it had another's for a keystroke.
  const distinct = (k: number) => (name: string) => freshName(name, model.stations.toSpliced(k, 1));
  const counts = isLast ? ownKeys : [];
  const pasteAt = (k: number, key: string, r?: number) => (text: string) =>
    pasteTable(text, { station: k, class: r, key, work: workKey, columns: [...ownKeys] });
  const title = workKey === "demands" && classes.length > 1 ? "Work per request" : TITLES[workKey];

  const headings = (
    <>
      <tr>
        <th scope="col" rowSpan={2}>
          Name
        </th>
        <th scope="colgroup" colSpan={classes.length} class="group">
          <Term means={TERMS[workKey]}>{holdsTimes ? withUnit(title, model) : title}</Term>
        </th>
        {counts.map((key) => (
          <th scope="col" rowSpan={2} class="count">
            <Term means={TERMS[key]}>{COUNTS[key]}</Term>
          </th>
        ))}
        {part === 0 && <td rowSpan={2} class="actions" />}
      </tr>
      <tr>
        {classes.map(([{ name }, r]) => (
          <th scope="col" class="class-name" title={name}>
            <span>{name || `class ${r + 1}`}</span>
          </th>
        ))}
      </tr>
    </>
  );
  const nameCell = ({ name }: DraftStation, k: number): JSX.Element =>
    main ? (
      <GridCell
        heads
        text
        label={`Name of station ${k + 1}`}
        value={name}
        errorId={errorAt({ station: k, key: null })}
        onChange={(name) => changes.editStation(k, { name })}
        understand={groupNames(model).length > 0 ? distinct(k) : undefined}
        onPasteBlock={pasteAt(k, "name")}
      />
    ) : (
      <th scope="row" class="label">
        {name}
      </th>
    );
  const workCell = (station: DraftStation, k: number, [{ name }, r]: [DraftClass, number]): JSX.Element => {
    const at = { station: k, key: workKey };
    return (
      <GridCell
        label={`${TITLES[workKey]} of ${name} at ${station.name}`}
        value={changes.workCell(station, workKey, r)}
        errorId={errorAt({ ...at, class: r }) ?? errorAt({ ...at, class: null })}
        onChange={(text) =>
          editModel((model) => changes.setWork(model, k, workKey, r, text), `${workKey} ${k} ${r}`)
        }
        understand={holdsTimes ? understand("time") : undefined}
        onPasteBlock={pasteAt(k, workKey, r)}
      />
    );
  };
  const countCell = (station: DraftStation, k: number, key: keyof typeof COUNTS): JSX.Element =>
    key === "servers" && station.speeds && station.servers === undefined ? (
      <td>
        <button
          type="button"
          class="cell"
          aria-label={`Speed curve of ${station.name}`}
          onClick={() => onDetails(k)}
        >
          curve
        </button>
      </td>
    ) : (
      <GridCell
        label={`${COUNTS[key]} of ${station.name}`}
        value={station[key]}
        placeholder="1"
        errorId={errorAt({ station: k, key })}
        onChange={(text) => changes.editStation(k, { [key]: changes.optional(text) })}
        onPasteBlock={pasteAt(k, key)}
      />
    );

  const label = (holdsTimes ? "Stations" : "Visits") + (part > 0 ? `, part ${part + 1}` : "");
  return (
    <Grid label={label} columns={headings}>
      {stations.map(([station, k]) => (
        <tr key={k}>
          {nameCell(station, k)}
          {classes.map((jobClass) => workCell(station, k, jobClass))}
          {counts.map((key) => countCell(station, k, key))}
          {part === 0 && (
            <td class="actions">
              {main && <StationMenu station={station} index={k} onDetails={onDetails} />}
            </td>
          )}
        </tr>
      ))}
    </Grid>
  );
}

function StationMenu(
  props: { station: DraftStation; index: number } & Pick<WorkTableProps, "onDetails">,
): JSX.Element {
  const { station, index, onDetails } = props;
  const remove = (): void => {
    onDetails(undefined);
    const before = groupNames(draft.value);
    editModel((model) => changes.removeStation(model, index));
    const lost = before.filter((name) => !groupNames(draft.value).includes(name));
    if (lost.length > 0) announce(`Also removed, since nothing is left for it to do: ${lost.join(", ")}.`);
    focusRow("Stations", index);
  };
  return (
    <Menu kind="quiet" small icon="more" label={`More for station ${station.name}`}>
      <MenuItem onSelect={() => onDetails(index)}>Replicas, speed and power…</MenuItem>
      <MenuItem onSelect={() => editModel((model) => changes.duplicateStation(model, index))}>
        Duplicate
      </MenuItem>
      <MenuItem onSelect={remove}>Remove</MenuItem>
    </Menu>
  );
}
