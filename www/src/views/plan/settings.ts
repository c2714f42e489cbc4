// The panel's slice of the link.

import type { LimitsForm, Model } from "../../engine/types";
import { linkState } from "../../state/store";
import { ALL, UNSET } from "../whatif/settings";

export const settings = linkState("plan", {
  mode: "upgrades",
  effect: "response_time",
  effectClass: ALL,
  /** The limits, as typed. */
  responseTime: "",
  byClass: [] as unknown[],
  utilization: "",
  grow: "",
  growClass: UNSET,
});

/** By class, its own limit on the response time, or nothing. */
export function classLimits(model: Model): string[] {
  const typed = settings.value.byClass;
  return model.classes.map((_, r) => (typeof typed[r] === "string" ? typed[r] : ""));
}

/** The limits for the library, unless none is typed. */
export function limits(model: Model, patience: number): LimitsForm | undefined {
  const { responseTime, utilization } = settings.value;
  const byClass = classLimits(model);
  const isTyped = [responseTime, utilization, ...byClass].some((text) => text.trim() !== "");
  return isTyped ? { response_time: responseTime, by_class: byClass, utilization, patience } : undefined;
}
