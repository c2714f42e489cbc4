// Work that is estimated first, and waits for a click if it is long.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { AccuracyBadge, Button, Notice, TaskStatus } from "../../components";
import type { runJob } from "../../engine/jobs";
import { library } from "../../engine/library";
import { type Task, useTask } from "../../engine/task";
import type { Accuracy, Estimate, Stats } from "../../engine/types";
import { duration, sentence } from "../../format";

type Cost = Pick<Estimate, "method" | "seconds" | "bytes">;

export interface Plan<T> {
  cost: Cost;
  compute: () => Promise<T>;
}

export interface Work<T> {
  state: "running" | "waiting" | "done" | "error";
  /** Until the state is `done`, that of an earlier question. */
  result: T | undefined;
  cost: Cost | undefined;
  task: Task<unknown>;
  confirm: () => void;
}

/** Plans anew whenever the `question` changes, and goes on by itself if that takes at most `patience` seconds. */
export function useWork<T>(
  question: string,
  patience: number,
  plan: (run: typeof runJob) => Promise<Plan<T>>,
): Work<T> {
  const task = useTask<unknown>();
  const [planned, setPlanned] = useState<{ question: string; cost?: Cost }>();
  const [answer, setAnswer] = useState<{ question: string; result: T }>();
  const start = (limit: number): void => {
    // A known cost stays, so that Cancel shows even while other jobs hold the worker.
    if (planned?.question !== question) setPlanned({ question });
    task.start(async (run) => {
      const { cost, compute } = await plan(run);
      setPlanned({ question, cost });
      if (cost.seconds <= limit) setAnswer({ question, result: await compute() });
    });
  };
  useEffect(() => start(patience), [question]);

  const isCurrent = planned?.question === question;
  const settled = task.problem.value ? "error" : answer?.question === question ? "done" : "waiting";
  return {
    state: isCurrent && task.state.value !== "running" ? settled : "running",
    result: answer?.result,
    cost: isCurrent ? planned.cost : undefined,
    task,
    confirm: () => start(Infinity),
  };
}

interface SectionProps {
  /** Its `data-testid`. Its buttons have `ID-start` and `ID-cancel`. */
  id: string;
  /** What it finds, such as "the joint distribution". */
  subject: string;
  work: Work<unknown>;
  stats?: Partial<Stats>;
  children: ComponentChildren;
}

/** A result, or why it is not there. An earlier one stays, dimmed, only while the next is on its way. */
export function Section({ id, subject, work, stats, children }: SectionProps): JSX.Element {
  const done = work.state === "done";
  return (
    <div
      class="stack"
      data-testid={id}
      data-state={work.state}
      data-method={work.cost?.method}
      data-seconds={done ? stats?.seconds : undefined}
      data-peak-bytes={done ? stats?.peak_bytes : undefined}
      data-threads={done ? stats?.threads : undefined}
    >
      <Status id={id} subject={subject} work={work} />
      {(done || work.state === "running") && work.result !== undefined && (
        <div class={done ? "stack" : "stack stale"}>{children}</div>
      )}
    </div>
  );
}

function Status({ id, subject, work }: Pick<SectionProps, "id" | "subject" | "work">): JSX.Element | null {
  const { state, cost, task } = work;
  const needs = cost && `about ${duration(cost.seconds)} and ${library.bytes_in_words(cost.bytes)}`;
  const problem = task.problem.value;
  if (state === "error" && problem) {
    return (
      <Notice kind={problem.kind === "refused" ? "info" : "error"}>
        <strong>{sentence(`${subject} cannot be found`)}</strong> {sentence(problem.message)}
      </Notice>
    );
  }
  if (state === "waiting") {
    const start = (
      <Button data-testid={`${id}-start`} onClick={work.confirm}>
        Compute
      </Button>
    );
    return (
      <Notice actions={start}>
        {task.state.value === "cancelled" && <strong>Cancelled. </strong>}
        {cost && `Finding ${subject} by ${cost.method} takes ${needs ?? ""}.`}
      </Notice>
    );
  }
  // Work that is over in a blink would only make the page jump.
  const isSlow = (cost?.seconds ?? 0) > 0.5 || (task.progress.value?.seconds ?? 0) > 0.4;
  if (state === "running" && isSlow) {
    const label = `Finding ${subject}${needs ? `, in ${needs}` : ""}:`;
    return <TaskStatus task={task} label={label} atOnce cancelTestId={`${id}-cancel`} />;
  }
  return work.result === undefined ? <p class="muted">Finding {subject}…</p> : null;
}

interface ProvenanceProps {
  accuracy: Accuracy;
  digits?: number | null;
  method: string;
  seconds: number;
  children?: ComponentChildren;
}

export function Provenance({ accuracy, digits, method, seconds, children }: ProvenanceProps): JSX.Element {
  return (
    <div class="row">
      <AccuracyBadge accuracy={accuracy} digits={digits} />
      <small>
        {method} · {duration(seconds)}
      </small>
      {children}
    </div>
  );
}
