import type { JSX } from "preact";
import { Notice, TaskStatus, useDroppedFiles } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { FiniteStudy } from "../../engine/types";
import { studyState, useLinked } from "../study";
import { openIfMeasurements } from "../network/measuring";
import { Answer, Distribution, Sweeps } from "./Answer";
import { Editor, inWords } from "./Editor";
import "./finite.css";
import { openFile, slice, systemJson } from "./system";

async function openDropped(files: File[]): Promise<void> {
  if (files[0] && !(await openIfMeasurements(files))) await openFile(files[0]);
}

export default function Finite(): JSX.Element {
  const json = systemJson.value;
  const studying = useAnswer<FiniteStudy>(json, ({ run }) => run("finite_study", [json]));
  const { task, problem, answer: study } = studying;
  const state = studyState(studying);
  useLinked(slice);
  useDroppedFiles((files) => void openDropped(files));
  const stale = state === "done" ? "" : " stale";
  return (
    <>
      <div class="split finite">
        <Editor problem={problem} />
        <section class="card stack" aria-label="Result" data-testid="result" data-state={state}>
          {problem?.kind === "invalid" ? (
            <Notice kind="error">{inWords(problem)}</Notice>
          ) : (
            state !== "done" && <TaskStatus task={task} label="Solving" cancelTestId="cancel" />
          )}
          {study && (
            <div class={`stack${stale}`}>
              <Answer analysis={study.analysis} />
            </div>
          )}
        </section>
      </div>
      {study && (
        <section class={`card finite-plots labels-beside${stale}`} aria-label="Plots">
          <Distribution queues={study.analysis.queues} />
          <Sweeps sweeps={study.sweeps} />
        </section>
      )}
    </>
  );
}
