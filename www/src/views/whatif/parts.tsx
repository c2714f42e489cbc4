// What sweeps and goal seek share.

import type { JSX } from "preact";
import { SelectField } from "../../components";
import type { Answering } from "../../engine/answering";
import type { Accuracy, Model, Quantity } from "../../engine/types";
import { perUnit, withUnit } from "../network/units";
import { type Choice, QUANTITIES, isTime } from "./settings";

interface ChoiceFieldProps<T> {
  label: string;
  choice: Choice<T> | undefined;
  onChange: (value: T) => void;
}

/** Shows only if there is something to choose. */
export function ChoiceField<T>({ choice, ...field }: ChoiceFieldProps<T>): JSX.Element | null {
  return choice && choice.options.length > 1 ? <SelectField {...field} {...choice} /> : null;
}

export function fieldError({ problem }: Answering<unknown>, key: string): string | undefined {
  return problem?.place.key === key ? problem.reason : undefined;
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
