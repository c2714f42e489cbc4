// What sweeps and goal seek share.

import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { SelectField, TaskStatus } from "../../components";
import type { Task } from "../../engine/task";
import type { Accuracy, ChartPoint, Model, Quantity } from "../../engine/types";
import { task as modelSolve, usable } from "../network/solver";
import { perUnit, withUnit } from "../network/units";
import { type Choice, QUANTITIES, isTime } from "./settings";

interface SelectProps<T> {
  label: string;
  choice: Choice<T> | undefined;
  onChange: (value: T) => void;
}

/** Shows only if there is something to choose. */
export function Select<T>({ choice, ...field }: SelectProps<T>): JSX.Element | null {
  return choice && choice.options.length > 1 ? <SelectField {...field} {...choice} /> : null;
}

/** Starts `task` for each new `question`. Jobs run one at a time, so the model's first figures go first. */
export function useAnswering(task: Task<unknown>, question: string, start: () => void): void {
  const held = useComputed(() => modelSolve.state.value === "running" && !usable.value).value;
  useEffect(() => {
    if (held) task.cancel();
    else start();
  }, [question, held]);
}

/** An error, or progress once the work proves slow. */
export function Status({ task, label }: { task: Task<unknown>; label: string }): JSX.Element | null {
  const isSlow = (task.progress.value?.seconds ?? 0) > 0.4;
  return task.problem.value || isSlow ? <TaskStatus task={task} label={label} /> : null;
}

export function fieldError(task: Task<unknown>, key: string): string | undefined {
  const problem = task.problem.value;
  return problem?.place.key === key ? problem.reason : undefined;
}

/** With an error bar, if it has a margin. */
export function withMargin(point: ChartPoint, margin: number | null | undefined): ChartPoint {
  if (typeof point.y !== "number" || !margin) return point;
  return { ...point, low: Math.max(point.y - margin, 0), high: point.y + margin };
}

/** It says "approximate" itself, so that a downloaded chart does too. */
export function axisLabel(
  model: Model,
  quantity: Quantity,
  accuracies: (Accuracy | null | undefined)[],
): string {
  const name = QUANTITIES[quantity];
  const units: Partial<Record<Quantity, string>> = {
    throughput: perUnit(name, model),
    power: `${name} (W)`,
  };
  const label = isTime(quantity) ? withUnit(name, model) : (units[quantity] ?? name);
  return label + (accuracies.includes("approximate") ? ", approximate" : "");
}
