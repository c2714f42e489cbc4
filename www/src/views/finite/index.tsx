import type { JSX } from "preact";
import { Notice, TaskStatus, useDroppedFiles } from "../../components";
import { useStudy } from "../study";
import { Answer, Distribution, Sweeps } from "./Answer";
import { Editor, inWords } from "./Editor";
import "./finite.css";
import { openFile, slice, systemJson } from "./system";

export default function Finite(): JSX.Element {
  const { task, study, state } = useStudy("finite_study", systemJson.value, slice);
  useDroppedFiles(([file]) => file && void openFile(file));
  const stale = state === "done" ? "" : " stale";
  return (
    <>
      <div class="split finite">
        <Editor problem={task.problem.value} />
        <section class="card stack" aria-label="Result" data-testid="result" data-state={state}>
          {task.problem.value?.kind === "invalid" ? (
            <Notice kind="error">{inWords(task.problem.value)}</Notice>
          ) : (
            <TaskStatus task={task} label="Solving" cancelTestId="cancel" />
          )}
          {study && (
            <div class={`stack${stale}`}>
              <Answer analysis={study.analysis} />
            </div>
          )}
        </section>
      </div>
      {study && (
        <section class={`card finite-plots${stale}`} aria-label="Plots">
          <Distribution queues={study.analysis.queues} />
          <Sweeps sweeps={study.sweeps} />
        </section>
      )}
    </>
  );
}
