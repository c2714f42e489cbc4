import { linkState } from "../../state/store";

export const CURVES = [
  ["exactly", "Exactly n"],
  ["at_most", "At most n"],
  ["more_than", "More than n"],
] as const;

export type Curve = (typeof CURVES)[number][0];

/** The chosen stations are in the Network view's own slice. */
export const settings = linkState("distribution", { curve: "exactly", log: false, threshold: "5" });

export function chosenCurve(): Curve {
  return CURVES.find(([curve]) => curve === settings.value.curve)?.[0] ?? "exactly";
}

/** The n of "more than n jobs", unless the field has a mistake. */
export function threshold(): number | undefined {
  const text = settings.value.threshold.trim();
  return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
}
