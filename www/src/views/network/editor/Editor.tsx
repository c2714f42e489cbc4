import type { JSX } from "preact";
import { CloseButton, Notice } from "../../../components";
import { library } from "../../../engine/library";
import { draft } from "../../../state/model";
import { Gist } from "../answer/Headline";
import { fileNotes } from "../files";
import { isCurrent, shown } from "../solver";
import { ClassTable } from "./ClassTable";
import { Queueing } from "./Queueing";
import { Settings } from "./Settings";
import { StationTable } from "./StationTable";
import { Toolbar } from "./Toolbar";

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
      </div>
    </section>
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
  const dismiss = <CloseButton label="Dismiss" onClick={() => (fileNotes.value = undefined)} />;
  return (
    <Notice actions={dismiss}>
      <strong>{heading}</strong> {[...notes, ...inJmva].join(" ")}
    </Notice>
  );
}
