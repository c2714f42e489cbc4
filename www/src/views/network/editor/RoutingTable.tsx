import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Grid, GridCell, SelectField, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import { draft, editModel, modelProblem } from "../../../state/model";
import { setRoute } from "./changes";
import { Mistake, errorAt, usePage } from "./parts";
import { pasteRouting } from "./paste";
import { understand } from "./understand";

/** One class's routing matrix. Place 0 is a request's start as a row, and its end as a column. */
export function RoutingTable(): JSX.Element {
  const { classes, stations } = draft.value;
  const place = modelProblem.value?.place;
  const fault = place?.key === "routing" ? place : undefined;
  const [chosen, setChosen] = useState(0);
  useEffect(() => setChosen(fault?.class ?? chosen), [fault?.class]);
  const r = Math.min(chosen, classes.length - 1);
  const names = stations.map(({ name }) => name);
  const rows = usePage(["start", ...names], 25, "Rows", fault?.entry);
  const columns = usePage(["end", ...names], 12, "Destinations");
  const destinations = columns.shown.map(([name]) => ({
    title: <span title={name}>{name}</span>,
    class: "class-name",
  }));
  const cell = (label: string, from: number, to: number): JSX.Element => {
    const chance = classes[r]?.routing?.[from]?.[to];
    const change = (text: string): void =>
      editModel((model) => setRoute(model, r, from, to, text || 0), `routing ${r} ${from} ${to}`);
    return (
      <GridCell
        label={label}
        value={chance === 0 ? "" : chance}
        placeholder="·"
        errorId={errorAt({ class: r, key: "routing", entry: from })}
        onChange={change}
        understand={understand("share")}
        onPasteBlock={(text) => pasteRouting(text, r, from, to)}
      />
    );
  };

  return (
    <div class="editor-part routing labels-beside">
      <div class="row">
        <h3>
          <Term means={TERMS.routing}>Routing</Term>
        </h3>
        {classes.length > 1 && (
          <SelectField
            label="of class"
            options={classes.map(({ name }, index) => [index, name])}
            value={r}
            onChange={setChosen}
          />
        )}
      </div>
      <Grid label="Routing" columns={[{ title: "From ↓ to →" }, ...destinations]}>
        {rows.shown.map(([source, from]) => (
          <tr key={from}>
            <th scope="row" class="label">
              {source}
            </th>
            {columns.shown.map(([target, to]) => cell(`From ${source} to ${target}`, from, to))}
          </tr>
        ))}
      </Grid>
      {rows.pager}
      {columns.pager}
      <Mistake table="routing" />
    </div>
  );
}
