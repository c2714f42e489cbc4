import type { JSX } from "preact";
import { Button, Grid, GridCell, Menu, MenuItem, Select, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import type { DraftClass } from "../../../state/draft";
import { draft, editModel, modelProblem } from "../../../state/model";
import { shown as answer } from "../solver";
import { perUnit, withUnit } from "../units";
import { addClass, duplicateClass, editClass, optional, removeClass, setOpen } from "./changes";
import { Mistake, errorAt, focusRow, usePage } from "./parts";
import { pasteTable } from "./paste";
import { understand } from "./understand";

const KINDS = Object.entries({ closed: "users", open: "arrivals" });
const TITLES = { population: "Users", think_time: "Think time", arrival_rate: "Arrivals" };
const READERS = { population: undefined, think_time: understand("time"), arrival_rate: understand("rate") };
type ClassKey = keyof typeof TITLES;
const KEYS = Object.keys(TITLES) as ClassKey[];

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
  const keys = KEYS.filter((key) =>
    model.classes.some((own) => appliesTo(own, key) || own[key] !== undefined),
  );
  const titles = {
    ...TITLES,
    think_time: withUnit(TITLES.think_time, model),
    arrival_rate: perUnit(TITLES.arrival_rate, model),
  };
  const columns = [
    { title: "Name" },
    { title: "Sent by", means: TERMS.kind, class: "kind" },
    ...keys.map((key) => ({ title: titles[key], means: TERMS[key], class: "figure" })),
  ];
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
        <Button push kind="quiet" small icon="add" onClick={add}>
          Add class
        </Button>
      </div>
      <Grid label="Classes" columns={columns} hasActions>
        {shown.map(([jobClass, index]) => (
          <ClassRow key={index} jobClass={jobClass} index={index} keys={keys} />
        ))}
      </Grid>
      {pager}
      <Mistake table="classes" />
    </div>
  );
}

function ClassRow(props: { jobClass: DraftClass; index: number; keys: ClassKey[] }): JSX.Element {
  const { jobClass, index, keys } = props;
  const open = jobClass.arrival_rate !== undefined;
  const pasteAt = (key: ClassKey | "name") => (text: string) =>
    pasteTable(text, { class: index, key, columns: KEYS });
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
      <GridCell
        heads
        text
        label={`Name of class ${index + 1}`}
        value={jobClass.name}
        onChange={(name) => editClass(index, (own) => (own.name = name), "name")}
        onPasteBlock={pasteAt("name")}
      />
      <td class="kind">
        <Select
          class="cell"
          aria-label={`${jobClass.name} is sent by`}
          options={KINDS}
          value={open ? "open" : "closed"}
          onChange={(kind) => editClass(index, (own) => setOpen(own, kind === "open", presentRate(index)))}
        />
      </td>
      {keys.map((key) => {
        const applies = appliesTo(jobClass, key);
        const required = applies && key !== "think_time";
        return (
          <GridCell
            label={`${TITLES[key]} of ${jobClass.name}`}
            value={jobClass[key]}
            placeholder={applies && !required ? "0" : undefined}
            disabled={!applies && jobClass[key] === undefined}
            errorId={error(key)}
            onChange={(text) => editClass(index, (own) => (own[key] = required ? text : optional(text)), key)}
            understand={READERS[key]}
            onPasteBlock={pasteAt(key)}
          />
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
