// How each series was read: as guessed, and open to correction.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Checkbox, Grid, GridCell, Select } from "../../components";
import type { Column, Fitting } from "../../engine/types";
import { count } from "../../format";
import type { Choose, FitChoices } from "./choices";

/** A file can have thousands, which nobody would look through. */
const MOST_ROWS = 500;
const HEADINGS = ["Series", "Read as", "Name", "Cores"].map((title) => ({ title }));

interface ColumnsProps {
  fitting: Fitting;
  choices: FitChoices;
  choose: Choose;
}

interface Numbered {
  column: Column;
  key: string;
}

export function Columns({ fitting, choices, choose }: ColumnsProps): JSX.Element {
  const [showsAll, setShowsAll] = useState(false);
  const options = fitting.roles.map(({ role, words }) => [role, words] as const);
  const kindOf = ({ role }: Column): string | null | undefined =>
    fitting.roles.find((own) => own.role === role)?.kind;
  const all = fitting.columns.map((column, index): Numbered => ({ column, key: `#${index + 1}` }));
  // A row stays in sight once it was changed, and with it the focus.
  const inUse = all.filter(({ column, key }) => column.role !== "ignored" || key in choices.roles);
  const shown = (showsAll || inUse.length === 0 ? all : inUse).slice(0, MOST_ROWS);
  const classes = all.filter(({ column }) => kindOf(column) === "class").length;
  const stations = all.filter(({ column }) => kindOf(column) === "station").length;

  const row = ({ column, key }: Numbered): JSX.Element => {
    const { heading, name, role, servers, file } = column;
    const kind = kindOf(column);
    const isMerged = kind === "class" && choices.isOneClass;
    return (
      <tr key={key}>
        <th scope="row" title={`${heading}, in ${file}`}>
          {heading}
        </th>
        <td>
          <Select
            class="cell text"
            aria-label={`What ${heading} holds`}
            options={options}
            value={choices.roles[key] ?? role}
            onChange={(role) => choose({ roles: { ...choices.roles, [key]: role } })}
          />
        </td>
        <GridCell
          text
          label={`Name for ${heading}`}
          value={kind && !isMerged ? (choices.names[key] ?? name) : ""}
          disabled={!kind || isMerged}
          onChange={(name) => choose({ names: { ...choices.names, [key]: name } })}
        />
        <GridCell
          label={`Cores of ${name}`}
          value={kind === "station" ? (choices.cores[key] ?? servers) : ""}
          disabled={kind !== "station"}
          onChange={(cores) => choose({ cores: { ...choices.cores, [key]: cores } })}
        />
      </tr>
    );
  };
  return (
    <>
      <h3>How they were read</h3>
      <Grid label="Columns of the files" columns={HEADINGS}>
        {shown.map(row)}
      </Grid>
      {Math.max(classes, stations) > 1 && (
        <small>
          Rows of one name are added up: requests as one class, and hosts as replicas. Set a host to “not
          used” to leave it out.
        </small>
      )}
      <div class="row">
        {classes > 1 && (
          <Checkbox
            label="Make all requests one class"
            value={choices.isOneClass}
            onChange={(isOneClass) => choose({ isOneClass })}
          />
        )}
        {inUse.length > 0 && inUse.length < all.length && (
          <Checkbox
            label={`Show the ${count(all.length - inUse.length)} not used`}
            value={showsAll}
            onChange={setShowsAll}
          />
        )}
      </div>
    </>
  );
}
