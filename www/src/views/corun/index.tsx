import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Button, Notice, TaskStatus, useDroppedFiles } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { CorunStudy } from "../../engine/types";
import { Combination } from "./Combination";
import { Comparisons } from "./Comparisons";
import { ERROR_ID, Editor } from "./Editor";
import { Phases } from "./Phases";
import { Prediction } from "./Prediction";
import { Published } from "./Published";
import "./corun.css";
import { studyState, useLinked } from "../study";
import { isBodytrack, scenarioJson, slice } from "./scenario";
import { followSettings, openFiles, outdated, read, reading, readingName, waiting } from "./traces";

export default function Corun(): JSX.Element {
  const json = scenarioJson.value;
  const studying = useAnswer<CorunStudy>(json, ({ run }) => run("corun_study", [json]));
  const { task, answer: study } = studying;
  useLinked(slice);
  useLayoutEffect(followSettings, []);
  useDroppedFiles(openFiles);

  const isRead = waiting.value.length === 0 && !outdated.value;
  const readingState = reading.state.value === "done" ? "running" : reading.state.value;
  const state = isRead ? studyState(studying) : readingState;
  const dimmed = state === "done" ? "stack" : "stack stale";
  const skip = waiting.value.length > 0 && state !== "running" && (
    <Button onClick={() => openFiles(waiting.value.slice(1))}>Go on without it</Button>
  );
  const names = study?.prediction.workloads.map(({ name }) => name) ?? [];
  const published = isBodytrack.value
    ? study?.validation.experiments.find(({ from_phases }) => from_phases)
    : undefined;
  return (
    <>
      <div class="split corun">
        <Editor problem={studying.problem} />
        <section class="card stack" aria-label="Prediction" data-testid="result" data-state={state}>
          <div id={ERROR_ID} class="stack corun-status">
            {isRead ? (
              state !== "done" && <TaskStatus task={task} label="Predicting" cancelTestId="cancel" />
            ) : (
              <TaskStatus task={reading} label={`Reading ${readingName.value}`} cancelTestId="cancel" />
            )}
            {state === "error" && skip && <div class="row">{skip}</div>}
            {state === "cancelled" && (
              <Notice actions={[<Button onClick={isRead ? studying.goOn : read}>Start again</Button>, skip]}>
                Cancelled.
              </Notice>
            )}
          </div>
          {study && (
            <div class={dimmed}>
              <Prediction prediction={study.prediction} published={published} />
            </div>
          )}
        </section>
      </div>
      {study && (
        <>
          {study.validation.experiments.some(({ name }) => names.includes(name)) && (
            <section class={`card ${dimmed}`} aria-label="Published figures">
              <Published validation={study.validation} />
            </section>
          )}
          <section class={`card ${dimmed}`} aria-label="Phases">
            <Phases study={study} />
          </section>
          <section class={`card ${dimmed}`} aria-label="Other mixes">
            <Comparisons study={study} />
          </section>
          <section class={`card no-print ${dimmed}`} aria-label="One moment as a queueing network">
            <Combination {...study.prediction} />
          </section>
        </>
      )}
    </>
  );
}
