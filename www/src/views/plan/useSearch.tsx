// One planning question, answered anew whenever it changes.

import type { ComponentChildren, JSX } from "preact";
import { Button } from "../../components";
import type { runJob } from "../../engine/jobs";
import { LONG_PATIENCE_SECONDS, PATIENCE_SECONDS, type Task, useTask } from "../../engine/task";
import { Status, useAnswering } from "../whatif/parts";

export interface Search<T> {
  task: Task<unknown>;
  /** The last answer, which may be an earlier question's. */
  found: T | undefined;
  isCurrent: boolean;
  state: "running" | "waiting" | "done" | "error";
  searchLonger: () => void;
}

/** `find` gives nothing while the question lacks a part. */
export function useSearch<T>(
  asked: unknown[],
  find: (run: typeof runJob, patience: number) => Promise<T | undefined>,
): Search<T> {
  const question = JSON.stringify(asked);
  const task = useTask<{ question: string; found: T | undefined }>();
  const start = (patience: number): void =>
    task.start(async (run) => ({ question, found: await find(run, patience) }));
  useAnswering(task, question, () => start(PATIENCE_SECONDS));

  const answer = task.result.value;
  const isCurrent = answer?.question === question;
  let state: Search<T>["state"] = "running";
  if (task.problem.value) state = "error";
  else if (task.state.value === "done" && isCurrent) state = answer.found ? "done" : "waiting";
  return { task, found: answer?.found, isCurrent, state, searchLonger: () => start(LONG_PATIENCE_SECONDS) };
}

interface AnswerProps {
  search: Search<unknown>;
  isUnfinished?: boolean;
  children: ComponentChildren;
}

/** The search's progress or error, and its last answer, dimmed if that is out of date. */
export function SearchAnswer({ search, isUnfinished, children }: AnswerProps): JSX.Element {
  const { task, isCurrent, state } = search;
  const isStopped = task.state.value === "cancelled" || (state === "done" && isUnfinished);
  return (
    <>
      <Status task={task} label="Searching" />
      {state !== "error" && children && <div class={isCurrent ? "stack" : "stack stale"}>{children}</div>}
      {isStopped && (
        <div class="row">
          <Button onClick={search.searchLonger}>Search for longer</Button>
        </div>
      )}
    </>
  );
}
