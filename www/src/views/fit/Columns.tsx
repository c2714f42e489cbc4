// What each column holds: as guessed from its heading, and open to correction.

import type { JSX } from "preact";
import { Grid, GridCell } from "../../components";
import { Failure } from "../../engine/failure";
import type { Column, Columns as Checked, Role } from "../../engine/types";

/** With its cores as typed. */
export type TypedColumn = Omit<Column, "servers"> & { servers: string };

const THROUGHPUTS: Partial<Record<Role, string>> = {
  per_second: "per second",
  per_minute: "per minute",
  per_hour: "per hour",
  per_day: "per day",
  per_millisecond: "per ms",
  throughput: "without a unit",
};
const UTILIZATIONS: Partial<Record<Role, string>> = {
  percent: "% busy",
  share: "busy, 0 to 1",
  idle_percent: "% idle",
  core_percent: "100% a core",
  busy_cores: "busy cores",
};

export function asColumns(typed: TypedColumn[]): Checked {
  const checked = (column: TypedColumn): Column => {
    const text = (column.role in UTILIZATIONS && column.servers.trim()) || "1";
    if (!/^\d{1,10}$/.test(text)) throw new Failure(`the cores of ${column.name} must be a whole number`);
    return { ...column, servers: Number(text) };
  };
  return { columns: typed.map(checked) };
}

interface ColumnsProps {
  columns: TypedColumn[];
  onChange: (columns: TypedColumn[]) => void;
}

export function Columns({ columns, onChange }: ColumnsProps): JSX.Element {
  const options = (roles: Partial<Record<Role, string>>): JSX.Element[] =>
    Object.entries(roles).map(([role, words]) => <option value={role}>{words}</option>);
  const row = (column: TypedColumn, index: number): JSX.Element => {
    const { heading, name, role, servers } = column;
    const change = (part: Partial<TypedColumn>): void =>
      onChange(columns.with(index, { ...column, ...part }));
    return (
      <tr>
        <th scope="row" title={heading}>
          {heading}
        </th>
        <td>
          <select
            class="cell text"
            aria-label={`What ${heading} holds`}
            value={role}
            onChange={(event) => change({ role: event.currentTarget.value as Role })}
          >
            <option value="ignored">not used</option>
            <optgroup label="A class’s throughput">{options(THROUGHPUTS)}</optgroup>
            <optgroup label="A station’s utilization">{options(UTILIZATIONS)}</optgroup>
          </select>
        </td>
        <td>
          <GridCell
            text
            label={`Name for ${heading}`}
            value={role === "ignored" ? "" : name}
            disabled={role === "ignored"}
            onChange={(name) => change({ name })}
          />
        </td>
        <td>
          <GridCell
            label={`Cores of ${name}`}
            value={role in UTILIZATIONS ? servers : ""}
            disabled={!(role in UTILIZATIONS)}
            onChange={(servers) => change({ servers })}
          />
        </td>
      </tr>
    );
  };
  return (
    <Grid label="Columns of the table">
      <thead>
        <tr>
          {["Column", "Holds", "Name", "Cores"].map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>{columns.map(row)}</tbody>
    </Grid>
  );
}
