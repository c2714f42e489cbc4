import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { CloseButton, Grid, GridCell, MenuItem, Notice, TextField, useGrowingList } from "../../components";
import { download } from "../../download";
import type { Failure } from "../../engine/failure";
import { sentence } from "../../format";
import { understand } from "../network/editor/understand";
import { Toolbar } from "../study";
import {
  EXAMPLES,
  QUEUE_KEYS,
  type Queue,
  editSystem,
  inputProblem,
  openFile,
  pasteBlock,
  replaceSystem,
  system,
} from "./system";

const COLUMNS = {
  name: { title: "Queue", means: "A processor with its own bounded queue." },
  probability: {
    title: "Probability",
    means: "The chance that a job goes to this queue next. With the exit's, they add up to 1.",
  },
  service_rate: {
    title: "Service rate",
    means: "The jobs that the processor serves per unit of time while it is busy.",
  },
  capacity: {
    title: "Capacity",
    means: "The most jobs that fit, the one in service included. A job that finds it full is lost.",
  },
};

const FLOWS = { arrival_rate: "Arrival rate", exit_probability: "Exit probability" };

/** A problem, with its field named as on the screen and not as in the file. */
export function inWords({ place, reason, message }: Failure): string {
  const flow = Object.entries(FLOWS).find(([key]) => key === place.key)?.[1];
  if (flow) return sentence(`${flow}: ${reason}`);
  const column = QUEUE_KEYS.find((key) => key === place.key);
  if (!column || typeof place.station !== "number") return sentence(message);
  const name = system.value.queues[place.station]?.name ?? `queue ${place.station + 1}`;
  return sentence(`${COLUMNS[column].title} of ${name}: ${reason}`);
}

export function Editor({ problem }: { problem: Failure | undefined }): JSX.Element {
  const field = (key: keyof typeof FLOWS, hint: string): JSX.Element => (
    <TextField
      label={FLOWS[key]}
      hint={hint}
      value={String(system.value[key] ?? "")}
      error={problem?.place.key === key ? problem.reason : undefined}
      understand={key === "exit_probability" ? understand("share") : undefined}
      onChange={(text) => editSystem((system) => (system[key] = text), key)}
    />
  );
  const open = ([file]: File[]): void => void (file && openFile(file));
  const save = (): void => download("finite queues", "json", `${JSON.stringify(system.value, null, 2)}\n`);
  return (
    <section class="card stack" aria-label="Queues">
      <Toolbar title="Processors with bounded queues" onOpen={open} onSave={save}>
        {EXAMPLES.map(({ title, detail, system }) => (
          <MenuItem detail={detail} onSelect={() => replaceSystem(system)}>
            {title}
          </MenuItem>
        ))}
      </Toolbar>
      {inputProblem.value && <Notice kind="error">{sentence(inputProblem.value)}</Notice>}
      <div class="fields finite-flows">
        {field("arrival_rate", "New jobs per unit of time.")}
        {field("exit_probability", "That a job leaves after a service.")}
      </div>
      <Queues problem={problem} />
    </section>
  );
}

function Queues({ problem }: { problem: Failure | undefined }): JSX.Element {
  const errorId = useId();
  const { queues } = system.value;
  const { key: wrongKey, station: wrongRow } = problem?.place ?? {};
  const { shown, more, addButton } = useGrowingList(queues, wrongRow);
  const inGrid = QUEUE_KEYS.some((key) => key === wrongKey);
  const add = (): void =>
    editSystem(({ queues }) => {
      const name = `queue ${queues.length + 1}`;
      queues.push({ service_rate: 10, capacity: 10, ...queues.at(-1), name, probability: 0 });
    });
  const cells = (queue: Queue, row: number): JSX.Element => {
    const name = String(queue.name ?? `queue ${row + 1}`);
    const remove = (): void => editSystem(({ queues }) => queues.splice(row, 1));
    return (
      <tr>
        {QUEUE_KEYS.map((key, column) => (
          <GridCell
            label={key === "name" ? `Name of queue ${row + 1}` : `${COLUMNS[key].title} of ${name}`}
            text={key === "name"}
            value={key === "name" ? name : queue[key]}
            errorId={key === wrongKey && row === (wrongRow ?? row) ? errorId : undefined}
            onChange={(text) =>
              editSystem(({ queues }) => (queues[row] = { ...queue, [key]: text }), `${row}.${key}`)
            }
            understand={key === "probability" ? understand("share") : undefined}
            onPasteBlock={(text) => pasteBlock(text, row, column)}
          />
        ))}
        <td class="actions">
          <CloseButton label={`Remove ${name}`} disabled={queues.length === 1} onClick={remove} />
        </td>
      </tr>
    );
  };
  return (
    <>
      <Grid label="Queues" columns={Object.values(COLUMNS)} hasActions>
        {shown.map(cells)}
      </Grid>
      {problem && inGrid && (
        <small id={errorId} class="error-text">
          {inWords(problem)}
        </small>
      )}
      <div class="row no-print">
        {addButton("Add a queue", add)}
        {more}
      </div>
    </>
  );
}
