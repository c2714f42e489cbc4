import type { ComponentChildren, JSX } from "preact";
import type { Answering, Cost } from "../engine/answering";
import { library } from "../engine/library";
import type { Task } from "../engine/task";
import { duration, sentence } from "../format";
import { Button } from "./Button";
import { Notice } from "./Notice";
import { TaskStatus } from "./TaskStatus";

/** "about 12 s and 40 MiB" */
export function costInWords({ seconds, bytes }: Cost): string {
  return `about ${duration(seconds)}${bytes === undefined ? "" : ` and ${library.bytes_in_words(bytes)}`}`;
}

/** Progress for work that is over in a blink would only make the page jump. */
export function isSlow(task: Task<unknown>, cost: Cost | undefined): boolean {
  return (cost?.seconds ?? 0) > 0.5 || (task.progress.value?.seconds ?? 0) > 0.4;
}

interface AnswerStatusProps {
  of: Answering<unknown>;
  /** What is going on, such as "Searching". */
  doing: string;
  /** The text of the button that goes on with long work. */
  goOn: string;
  /** Its buttons get the test ids `ID-start` and `ID-cancel`. */
  id?: string;
  /** Offers to go on although there is an answer, as after a search that ran out of time. */
  isUnfinished?: boolean;
  /** Why the work waits, if there is more to say than its cost. */
  children?: ComponentChildren;
}

/** Why an answer is not there yet: its progress, its error, or the click that it waits for. */
export function AnswerStatus(props: AnswerStatusProps): JSX.Element | null {
  const { doing, id, isUnfinished, children } = props;
  const { state, problem, cost, task, goOn } = props.of;
  if (problem) {
    return (
      <Notice kind={problem.kind === "refused" ? "warning" : "error"}>{sentence(problem.message)}</Notice>
    );
  }
  if (state === "running") {
    if (!isSlow(task, cost)) return null;
    return <TaskStatus task={task} label={doing} atOnce cancelTestId={id && `${id}-cancel`} />;
  }
  const button = (
    <Button data-testid={id && `${id}-start`} onClick={goOn}>
      {props.goOn}
    </Button>
  );
  if (state === "done") return isUnfinished ? <div class="row no-print">{button}</div> : null;
  const isStopped = task.state.value === "cancelled";
  if (!isStopped && !cost) return null;
  return (
    <Notice actions={button}>
      {isStopped && <strong>Cancelled. </strong>}
      {children ?? (cost && `This takes ${costInWords(cost)}.`)}
    </Notice>
  );
}
