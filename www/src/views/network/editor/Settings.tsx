// How the model is written down and solved. Most users leave it folded.

import type { JSX } from "preact";
import { type Choices, SelectField, TextField, choices } from "../../../components";
import { attempt } from "../../../engine/failure";
import { cores, wantedWorkers, whyNoThreads, workers } from "../../../engine/jobs";
import { library, libraryLoaded } from "../../../engine/library";
import type { Method, WorkEntry } from "../../../engine/types";
import { sentence } from "../../../format";
import { setQuery } from "../../../state/link";
import { draft, editModel } from "../../../state/model";
import { announce } from "../../../state/notices";
import { edit } from "../../../state/store";
import { asDraft } from "../files";
import { METHODS, method, settings } from "../settings";
import { hasQueueingSettings } from "./Queueing";
import { SimulationFields } from "./SimulationFields";
import { entryOf, optional } from "./changes";

const ENTRIES: Choices<WorkEntry> = [
  ["demands", "For a whole request"],
  ["visits", "As time × visits"],
  ["routing", "By routing"],
];

async function restate(entry: WorkEntry): Promise<void> {
  await libraryLoaded();
  const { value, problem } = attempt(() => library.restate_work(JSON.stringify(draft.value), entry));
  if (problem) announce(`Put the model right first. ${sentence(problem.message)}`);
  else edit({ model: asDraft(value) });
  if (!problem && hasQueueingSettings(draft.value)) {
    announce("The work is the same, but the single visits may differ, and with them a simulated result.");
  }
}

function chooseWorkers(count: number): void {
  wantedWorkers.value = count;
  setQuery("threads", String(count));
}

export function Settings(): JSX.Element {
  const counts = Array.from({ length: Math.max(cores, workers.value) }, (_, index) => index + 1);
  return (
    <details class="no-print">
      <summary>Settings{method.value !== "auto" && `: solved by ${method.value}`}</summary>
      <div class="fields">
        <SelectField
          label="Work is given"
          options={ENTRIES}
          value={entryOf(draft.value)}
          onChange={(entry) => void restate(entry)}
        />
        <TextField
          label="Time unit"
          placeholder="none"
          value={draft.value.time_unit ?? ""}
          onChange={(unit) => editModel((model) => (model.time_unit = optional(unit)), "time_unit")}
        />
      </div>
      <div class="fields">
        <SelectField
          label="Method"
          options={choices(Object.keys(METHODS) as Method[], (name) => `${name}: ${METHODS[name]}`)}
          value={method.value}
          onChange={(method) => settings.edit({ method })}
        />
        <SelectField
          label="Workers"
          options={choices(counts)}
          value={workers.value}
          disabled={whyNoThreads.value !== undefined}
          onChange={chooseWorkers}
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
