import type { JSX } from "preact";
import { Button, Grid, GridCell, Menu, MenuItem, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import type { DraftClass } from "../../../state/draft";
import { draft, editModel, modelProblem } from "../../../state/model";
import { shown as answer } from "../solver";
import { perUnit, withUnit } from "../units";
import { addClass, duplicateClass, optional, removeClass, setOpen } from "./changes";
import { Mistake, errorAt, focusRow, usePage } from "./parts";
import { pasteTable } from "./paste";
import { understand } from "./understand";

const TITLES = { population: "Users", think_time: "Think time", arrival_rate: "Arrivals" };
const READERS = { population: undefined, think_time: understand("time"), arrival_rate: understand("rate") };
type ClassKey = keyof typeof TITLES;

function appliesTo(jobClass: DraftClass, key: ClassKey): boolean {
  return (jobClass.arrival_rate !== undefined) === (key === "arrival_rate");
}

/** A class that turns from users to arrivals keeps about its throughput, rounded down so that it still fits. */
function presentRate(r: number): number | undefined {
  const throughput = answer.value?.solution.throughput[r];
  return throughput ? Number((0.95 * throughput).toPrecision(2)) : undefined;
}

export function ClassTable(): JSX.Element {
  const model = draft.value;
  const { shown, pager } = usePage(model.classes, 20, "Classes", modelProblem.value?.place.class);
  const headings: [ClassKey, string][] = [
    ["population", TITLES.population],
    ["think_time", withUnit(TITLES.think_time, model)],
    ["arrival_rate", perUnit(TITLES.arrival_rate, model)],
  ];
  const columns = headings.filter(([key]) =>
    model.classes.some((jobClass) => appliesTo(jobClass, key) || jobClass[key] !== undefined),
  );
  const add = (): void => {
    editModel(addClass);
    focusRow("Classes");
  };
  return (
    <div class="editor-part">
      <div class="row">
        <h3>
          <Term means={TERMS.classes}>Classes of requests</Term>
        </h3>
        <span class="push" />
        <Button kind="quiet" small icon="add" onClick={add}>
          Add class
        </Button>
      </div>
      <Grid label="Classes">
        <thead>
          <tr>
            <th scope="col">Name</th>
            <th scope="col" class="kind">
              <Term means={TERMS.kind}>Sent by</Term>
            </th>
            {columns.map(([key, title]) => (
              <th scope="col" class="figure">
                <Term means={TERMS[key]}>{title}</Term>
              </th>
            ))}
            <td class="actions" />
          </tr>
        </thead>
        <tbody>
          {shown.map(([jobClass, index]) => (
            <ClassRow key={index} jobClass={jobClass} index={index} keys={columns.map(([key]) => key)} />
          ))}
        </tbody>
      </Grid>
      {pager}
      <Mistake table="classes" />
    </div>
  );
}

function ClassRow({
  jobClass,
  index,
  keys,
}: {
  jobClass: DraftClass;
  index: number;
  keys: ClassKey[];
}): JSX.Element {
  const open = jobClass.arrival_rate !== undefined;
  const change = (edit: (own: DraftClass) => void, field?: string): void =>
    editModel(({ classes }) => classes[index] && edit(classes[index]), field && `class ${index} ${field}`);
  const pasteAt = (key: ClassKey | "name") => (text: string) =>
    pasteTable(text, { class: index, key, columns: Object.keys(TITLES) });
  const remove = (): void => {
    editModel((model) => removeClass(model, index));
    focusRow("Classes", index);
  };
  // A class with nowhere to be has no key at fault.
  const error = (key: ClassKey): string | undefined =>
    errorAt({ class: index, station: null, key }) ??
    (key === (open ? "arrival_rate" : "population")
      ? errorAt({ class: index, station: null, key: null })
      : undefined);

  return (
    <tr>
      <th scope="row">
        <GridCell
          text
          label={`Name of class ${index + 1}`}
          value={jobClass.name}
          onChange={(name) => change((own) => (own.name = name), "name")}
          onPasteBlock={pasteAt("name")}
        />
      </th>
      <td class="kind">
        <select
          class="cell"
          aria-label={`${jobClass.name} is sent by`}
          value={open ? "open" : "closed"}
          onChange={({ currentTarget }) =>
            change((own) => setOpen(own, currentTarget.value === "open", presentRate(index)))
          }
        >
          <option value="closed">users</option>
          <option value="open">arrivals</option>
        </select>
      </td>
      {keys.map((key) => {
        const applies = appliesTo(jobClass, key);
        const required = applies && key !== "think_time";
        return (
          <td>
            <GridCell
              label={`${TITLES[key]} of ${jobClass.name}`}
              value={jobClass[key]}
              placeholder={applies && !required ? "0" : undefined}
              disabled={!applies && jobClass[key] === undefined}
              errorId={error(key)}
              onChange={(text) => change((own) => (own[key] = required ? text : optional(text)), key)}
              understand={READERS[key]}
              onPasteBlock={pasteAt(key)}
            />
          </td>
        );
      })}
      <td class="actions">
        <Menu kind="quiet" small icon="more" label={`More for class ${jobClass.name}`}>
          <MenuItem onSelect={() => editModel((model) => duplicateClass(model, index))}>Duplicate</MenuItem>
          <MenuItem disabled={draft.value.classes.length === 1} onSelect={remove}>
            Remove
          </MenuItem>
        </Menu>
      </td>
    </tr>
  );
}
