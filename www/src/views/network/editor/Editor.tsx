import type { JSX } from "preact";
import { Button, FileButton, Menu, MenuItem, Notice, SelectField, TextField } from "../../../components";
import { BLANK, EXAMPLES } from "../../../content/examples";
import { cores, wantedWorkers, whyNoThreads, workers } from "../../../engine/jobs";
import { library } from "../../../engine/library";
import type { Method } from "../../../engine/types";
import { counted } from "../../../format";
import { draft, editModel } from "../../../state/model";
import { recent } from "../../../state/recent";
import { open } from "../../../state/store";
import { Gist } from "../answer/Headline";
import { fileNotes, openFile, openModel, saveModel } from "../files";
import { measuring } from "../measuring";
import { METHODS, method, settings } from "../settings";
import { isCurrent, shown } from "../solver";
import { ClassTable } from "./ClassTable";
import { Queueing } from "./Queueing";
import { SimulationFields } from "./SimulationFields";
import { StationTable } from "./StationTable";
import { optional } from "./changes";

const FORMATS = [
  ["json", "exaq model (.json)", "Holds everything"],
  ["jmva", "JMVA model (.jmva)", "For Java Modelling Tools"],
  ["qn", "Plain numbers (.qn)", "For the mp_pfqn solvers"],
  ["csv", "Demand table (.csv)", "For spreadsheets"],
] as const;

export function Editor(): JSX.Element {
  return (
    <section class="card stack editor" aria-label="Model">
      <h2 class="visually-hidden">Model</h2>
      <Toolbar />
      <Gist />
      <FileNotes />
      <ClassTable />
      <StationTable />
      <div class="folds">
        <Queueing />
        <Settings />
        <button
          type="button"
          class="link no-print"
          title="Find the demands from monitoring data"
          onClick={() => (measuring.value = {})}
        >
          Fit demands…
        </button>
      </div>
    </section>
  );
}

function Toolbar(): JSX.Element {
  return (
    <div class="row toolbar">
      <input
        class="model-name"
        aria-label="Name of the model"
        placeholder="Untitled model"
        value={draft.value.name ?? ""}
        onInput={({ currentTarget }) =>
          editModel((model) => (model.name = optional(currentTarget.value)), "name")
        }
      />
      <div class="row no-print">
        <Button label="New model" onClick={() => openModel(BLANK)}>
          New
        </Button>
        {recent.value.length > 0 && (
          <Menu text="Recent">
            {recent.value.map(({ state, time }) => (
              <MenuItem detail={`Edited ${new Date(time).toLocaleString()}`} onSelect={() => open(state)}>
                {state.model.name ?? "Untitled model"}
              </MenuItem>
            ))}
          </Menu>
        )}
        <Menu text="Examples">
          {EXAMPLES.map(({ model, about }) => (
            <MenuItem detail={about} onSelect={() => openModel(model)}>
              {model.name}
            </MenuItem>
          ))}
          <MenuItem detail="One class and two stations to start from" onSelect={() => openModel(BLANK)}>
            New model
          </MenuItem>
        </Menu>
        <FileButton label="Open" testId="open-file" onFiles={([file]) => file && void openFile(file)} />
        <Menu text="Save">
          {FORMATS.map(([format, title, detail]) => (
            <MenuItem detail={detail} onSelect={() => void saveModel(format)}>
              {title}
            </MenuItem>
          ))}
        </Menu>
      </div>
    </div>
  );
}

function FileNotes(): JSX.Element | null {
  const { heading, notes = [], model, references = [] } = fileNotes.value ?? {};
  if (notes.length === 0 || model !== draft.value) return null;
  const solution = isCurrent.value ? shown.value?.solution : undefined;
  const inJmva = references.flatMap((reference) => {
    const throughput = solution?.throughput[reference.class];
    const time = solution?.response_time[reference.class];
    return throughput === undefined ? [] : [library.figures_in_jmva(reference, throughput, time)];
  });
  const dismiss = (
    <Button kind="quiet" small icon="close" label="Dismiss" onClick={() => (fileNotes.value = undefined)} />
  );
  return (
    <Notice actions={dismiss}>
      <strong>{heading}</strong> {[...notes, ...inJmva].join(" ")}
    </Notice>
  );
}

function chooseWorkers(count: number): void {
  wantedWorkers.value = count;
  const address = new URL(location.href);
  address.searchParams.set("threads", String(count));
  history.replaceState(null, "", address);
}

function Settings(): JSX.Element {
  const counts = Array.from({ length: Math.max(cores, workers.value) }, (_, index) => index + 1);
  return (
    <details class="no-print">
      <summary>
        Settings: {method.value}, {counted(workers.value, "worker")}
      </summary>
      <div class="fields">
        <SelectField
          label="Method"
          options={Object.entries(METHODS).map(
            ([name, about]) => [name as Method, `${name}: ${about}`] as const,
          )}
          value={method.value}
          onChange={(method) => settings.edit({ method })}
        />
        <SelectField
          label="Workers"
          options={counts.map((count) => [count, String(count)] as const)}
          value={workers.value}
          disabled={whyNoThreads.value !== undefined}
          onChange={chooseWorkers}
        />
        <TextField
          wide
          label="Time unit"
          placeholder="none"
          hint="With s, ms or the like, a time can be typed in any unit."
          value={draft.value.time_unit ?? ""}
          onChange={(unit) => editModel((model) => (model.time_unit = optional(unit)), "time_unit")}
        />
      </div>
      <SimulationFields />
      <small class="licence">
        exaq is free under MIT or Apache-2.0.{" "}
        {SINGLE_FILE ? "Its notices are at the end of this file." : <a href="NOTICES.txt">Notices</a>}
      </small>
    </details>
  );
}
