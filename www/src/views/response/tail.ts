// The simulation behind the percentiles: the Network view's own if it simulates, and else one beside it.

import { useEffect, useState } from "preact/hooks";
import { PATIENCE_SECONDS, type Task, useTask } from "../../engine/task";
import type { Model, Options, Solution, Solved } from "../../engine/types";
import type { PanelProps } from "../network/panel";
import { simulate, simulatedTail } from "../network/simulation";
import * as solver from "../network/solver";

interface Sample {
  model: Model;
  solution: Solution;
}

export interface Tail {
  state: "running" | "waiting" | "done" | "error";
  /** The latest figures, which may be an earlier model's. */
  sample: Sample | undefined;
  isCurrent: boolean;
  /** Whether the panel runs the simulation itself. */
  isOwn: boolean;
  task: Task<unknown>;
  /** The estimate of the whole run. */
  seconds: number;
  confirm: () => void;
}

export function useTail({ model, json, options }: PanelProps): Tail {
  const task = useTask<unknown>();
  const [own, setOwn] = useState<Sample & { question: string; isFinal: boolean }>();
  const [seconds, setSeconds] = useState(0);
  const method = solver.estimate.value?.method;
  const isOwn = method !== undefined && method !== "simulation";
  const simulating: Options = { ...options, method: "simulation" };
  const question = JSON.stringify([json, simulating]);
  const isCurrent = own?.question === question;

  const start = (confirmed: boolean): void =>
    task.start(async (run) => {
      const cost = await run("estimate", [json, simulating]);
      setSeconds(cost.seconds);
      const show = ({ solution }: Solved, isFinal = false): void =>
        setOwn({ question, model, solution, isFinal });
      const preview = cost.seconds > PATIENCE_SECONDS && !confirmed;
      const solved = await simulate(run, json, simulating, { preview, show });
      if (solved) show(solved, true);
    });
  useEffect(() => {
    if (isOwn && !(isCurrent && own.isFinal)) start(false);
    else task.cancel();
  }, [question, isOwn]);
  useEffect(() => {
    simulatedTail.value = isCurrent ? own.solution : undefined;
    return () => (simulatedTail.value = undefined);
  }, [own, isCurrent]);

  const shared = { isOwn, task, seconds, confirm: () => start(true) };
  if (isOwn) {
    const state = isCurrent && own.isFinal ? "done" : stateOf(task, isCurrent);
    return { ...shared, state, sample: own, isCurrent };
  }
  const answer = solver.shown.value?.solution.margins ? solver.shown.value : undefined;
  const isShown = answer !== undefined && solver.isCurrent.value;
  const state = isShown && solver.isFinal.value ? "done" : stateOf(solver.task, isShown);
  return { ...shared, state, sample: answer ?? own, isCurrent: isShown };
}

function stateOf(task: Pick<Task<unknown>, "state" | "problem">, hasFigures: boolean): Tail["state"] {
  if (task.problem.value) return "error";
  const state = task.state.value;
  return state === "cancelled" || (state === "done" && hasFigures) ? "waiting" : "running";
}
