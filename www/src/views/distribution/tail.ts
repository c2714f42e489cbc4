// The simulation behind the percentiles: the Network view's own if it simulates, and else one beside it.

import { useEffect } from "preact/hooks";
import { type Answering, useAnswer } from "../../engine/answering";
import type { Model, Options, Solution } from "../../engine/types";
import type { PanelProps } from "../network/panel";
import { simulate, simulatedTail } from "../network/simulation";
import * as solver from "../network/solver";
import type { Time } from "./timesSettings";

interface Sample {
  model: Model;
  solution: Solution;
}

export interface Tail extends Pick<Answering<Sample>, "state" | "answer" | "isCurrent"> {
  /** The panel's own simulation, if it runs one. */
  own?: Answering<Sample>;
}

export function useTail({ model, json, options }: PanelProps, time: Time): Tail {
  const method = solver.estimate.value?.method;
  const isOwn = method !== undefined && method !== "simulation";
  const simulating: Options =
    time === "wait" ? { ...options, waits: true } : { ...options, method: "simulation" };
  const own = useAnswer<Sample>([json, simulating, isOwn], async ({ run, mayStart, show }) => {
    if (!isOwn) return undefined;
    const preview = !mayStart(await run("estimate", [json, simulating]));
    const solved = await simulate(run, json, simulating, {
      preview,
      show: ({ solution }) => show({ model, solution }),
    });
    return solved && { model, solution: solved.solution };
  });
  useEffect(() => {
    simulatedTail.value = own.isCurrent ? own.answer?.solution : undefined;
    return () => (simulatedTail.value = undefined);
  }, [own.answer, own.isCurrent]);

  if (isOwn) return { ...own, own };
  const answer = solver.shown.value?.solution.margins ? solver.shown.value : undefined;
  const isCurrent = answer !== undefined && solver.isCurrent.value;
  return { state: solver.solving.value, answer: answer ?? own.answer, isCurrent };
}
