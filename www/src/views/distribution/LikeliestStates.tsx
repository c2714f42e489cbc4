// The joint distribution of all stations: its likeliest states, and the whole as a file.

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Button, DataTable, TaskStatus, Term } from "../../components";
import { download } from "../../download";
import { useAnswer } from "../../engine/answering";
import { library } from "../../engine/library";
import { useTask } from "../../engine/task";
import type { JointSummary, Model } from "../../engine/types";
import { counted, figure, percent } from "../../format";
import type { ValidModel } from "../../state/model";
import { stationName } from "../network/names";
import { Provenance, Section } from "./Section";

const LISTED = 10;
/** Nobody asked for this table in particular, so it holds up other work only briefly. */
const UNASKED_SECONDS = 0.5;

interface Found extends JointSummary, ValidModel {}

export function LikeliestStates({ model, json }: ValidModel): JSX.Element {
  const work = useAnswer<Found>(json, async ({ run, mayStart }) => {
    if (!mayStart(await run("estimate_joint", [json]), UNASKED_SECONDS)) return undefined;
    return { ...(await run("joint_summary", [json, LISTED])), model, json };
  });
  return (
    <section class="stack" aria-label="Likeliest states">
      <h3>
        <Term means="A state tells how many jobs are at each station, over all its copies; the others are thinking.">
          Likeliest states
        </Term>
      </h3>
      <Section id="joint" subject="the joint distribution" of={work} stats={work.answer?.stats}>
        {work.answer && <Summary {...work.answer} />}
      </Section>
    </section>
  );
}

function names(model: Model): string[] {
  return model.stations.map((_, k) => stationName(model, k));
}

function Summary({ model, json, states, likeliest, stats }: Found): JSX.Element {
  const saving = useTask<unknown>();
  useEffect(() => saving.cancel(), [json]);
  const save = (): void =>
    saving.start(async (run) => {
      // The browser may keep blobs on disk, which it cannot do with strings.
      const parts = [new Blob([library.table_csv({ rows: [[...names(model), "probability"]] })])];
      await run("joint_csv", [json, (lines) => parts.push(new Blob([lines]))]);
      download(`${model.name ?? "model"} joint distribution`, "csv", new Blob(parts));
    });
  const rows = likeliest.map(({ jobs, probability, cumulative }, rank) => [
    rank + 1,
    ...jobs,
    figure(probability),
    percent(cumulative),
  ]);
  const size = states * (3 * model.stations.length + 23);
  return (
    <>
      <DataTable
        label="Likeliest states"
        columns={["Rank", ...names(model), "Probability", "Running total"]}
        rows={rows}
      />
      <Provenance accuracy="floating" method="dac" seconds={stats.seconds}>
        <Button
          push
          kind="quiet"
          small
          icon="download"
          data-testid="joint-download"
          disabled={saving.state.value === "running"}
          onClick={save}
        >
          CSV of {counted(states, "state")}
          {size > 1e6 && ` (about ${library.bytes_in_words(size)})`}
        </Button>
      </Provenance>
      <TaskStatus task={saving} label="Writing the file:" />
    </>
  );
}
