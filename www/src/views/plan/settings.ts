// The panel's slice of the link.

import type { LimitsForm, Model } from "../../engine/types";
import { linkState } from "../../state/store";
import { ALL, UNSET } from "../whatif/settings";

export const settings = linkState("plan", {
  /** The answer whose figures are unfolded. */
  mode: "upgrades",
  effect: "response_time",
  effectClass: ALL,
  /** A percentile, or `mean`. See `statistic`. */
  statistic: "",
  /** The time that the sentence is about: `responseTime` or `wait`. */
  limited: "responseTime",
  /** The limits, as typed. */
  responseTime: "",
  wait: "",
  byClass: [] as unknown[],
  utilization: "",
  loss: "",
  grow: "",
  growClass: UNSET,
});

const isTyped = (text: unknown): boolean => typeof text === "string" && text.trim() !== "";

/** A link with a limit and no statistic is from a release that limited only the mean. */
export function statistic(): string {
  const { statistic, responseTime, byClass } = settings.value;
  return statistic || ([responseTime, ...byClass].some(isTyped) ? "mean" : "95");
}

/** Every change of a limit also writes down its statistic. */
export function editLimits(change: Partial<typeof settings.value>, field?: string): void {
  settings.edit({ statistic: statistic(), ...change }, field);
}

/** By class, its own limit on the response time, or nothing. */
export function classLimits(model: Model): string[] {
  const typed = settings.value.byClass;
  return model.classes.map((_, r) => (typeof typed[r] === "string" ? typed[r] : ""));
}

/** The limits for the library, unless none is typed. */
export function limits(model: Model, patience = 0): LimitsForm | undefined {
  const { responseTime, wait, utilization, loss } = settings.value;
  const byClass = classLimits(model);
  const hasTime = [responseTime, wait, ...byClass].some(isTyped);
  if (!hasTime && ![utilization, loss].some(isTyped)) return undefined;
  const percentile = hasTime && statistic() !== "mean" ? statistic() : "";
  return { response_time: responseTime, by_class: byClass, wait, percentile, utilization, loss, patience };
}
