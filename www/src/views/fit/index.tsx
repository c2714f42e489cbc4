// From a table of measurements to a model: the table's columns on the left, and the fitted demands on the right.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Checkbox, FileButton, TaskStatus } from "../../components";
import { type Task, useTask } from "../../engine/task";
import type { Fit } from "../../engine/types";
import { measuring, pastedTable } from "../network/measuring";
import { Columns, type TypedColumn, asColumns } from "./Columns";
import { Demands } from "./Demands";
import { exampleTable } from "./example";
import "./fit.css";

const TYPED = "the typed table";

const choose = (table: File | undefined): void => void (measuring.value = { table });

export default function FitView(): JSX.Element {
  const table = measuring.value?.table;
  const [edited, setEdited] = useState<{ table: File; columns: TypedColumn[] }>();
  const [withBackground, setWithBackground] = useState(false);
  const columns = edited?.table === table ? edited?.columns : undefined;

  const task = useTask<{ table: File; fit: Fit } | undefined>();
  const restart = (): void =>
    task.start(async (run) => {
      if (!table) return undefined;
      if (columns) {
        return { table, fit: await run("fit_demands", [table, asColumns(columns), withBackground]) };
      }
      const guessed = await run("guess_columns", [table]);
      setEdited({ table, columns: guessed.columns.map((own) => ({ ...own, servers: String(own.servers) })) });
      return undefined;
    });
  useEffect(restart, [table, columns, withBackground]);

  const fit = task.result.value?.table === table ? task.result.value?.fit : undefined;
  const state = stateOf(task, table, fit);
  return (
    <div class="split fit">
      <section class="card stack" aria-label="Measurements">
        <div class="row">
          <h2>Demands from measurements</h2>
          <span class="push" />
          <Button kind="quiet" onClick={() => (measuring.value = undefined)}>
            Back to the model
          </Button>
        </div>
        <Source table={table} />
        {table && columns && (
          <>
            <Columns columns={columns} onChange={(columns) => setEdited({ table, columns })} />
            <Checkbox
              label="Keep the background load, as one more class"
              value={withBackground}
              onChange={setWithBackground}
            />
          </>
        )}
      </section>
      <section class="card stack" aria-label="Fitted demands" data-testid="fit" data-state={state}>
        <TaskStatus task={task} label="Reading the table:" />
        {task.state.value === "cancelled" && (
          <div class="row">
            <Button onClick={restart}>Read the table again</Button>
          </div>
        )}
        {table && fit && state !== "error" ? (
          <Demands fit={fit} source={table.name} isCurrent={state === "done"} />
        ) : (
          <p class="muted">
            A station’s utilization is the sum of each class’s throughput times its demand. From intervals
            with different loads, exaq finds the demands that fit best, and how far they can be trusted.
          </p>
        )}
      </section>
    </div>
  );
}

function stateOf(task: Pick<Task<unknown>, "state">, table: File | undefined, fit: Fit | undefined): string {
  const state = task.state.value;
  if (!table || state === "cancelled") return "waiting";
  return state === "error" || (state === "done" && fit) ? state : "running";
}

function Source({ table }: { table: File | undefined }): JSX.Element {
  // The text never enters the field, which a long table would slow down.
  const paste = (event: ClipboardEvent): void => {
    event.preventDefault();
    choose(pastedTable(event.clipboardData?.getData("text/plain") ?? ""));
  };
  const [typed, setTyped] = useState("");
  const type = (text: string): void => {
    setTyped(text);
    choose(text.trim().includes("\n") ? new File([text], TYPED) : undefined);
  };
  return (
    <>
      <p class="muted">
        One row for each interval, with a column of throughput for each class and one of utilization for each
        station. The table stays on your computer.
      </p>
      <textarea
        aria-label="Table of measurements"
        rows={3}
        spellcheck={false}
        placeholder={"Paste, drop or type a table:\norders (req/s), cpu (%)\n40, 62"}
        value={table && table.name !== TYPED ? "" : typed}
        onPaste={paste}
        onInput={(event) => type(event.currentTarget.value)}
      />
      <div class="row">
        <FileButton label="Open a table" testId="open-measurements" onFiles={([file]) => choose(file)} />
        <Button onClick={() => choose(exampleTable())}>Try a made-up example</Button>
        {table && <span class="muted source">From {table.name}</span>}
      </div>
    </>
  );
}
