import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { Model } from "../../engine/types";
import { linkState } from "../../state/store";

export const settings = linkState("response", { time: "response", limit: "", log: false });

export type Time = "response" | "wait";

export const chosenTime = (): Time => (settings.value.time === "wait" ? "wait" : "response");

export interface Limit {
  /** In the model's unit, unless the field is empty or has a mistake. */
  value?: number;
  error?: string;
}

export function typedLimit(model: Model): Limit {
  const text = settings.value.limit;
  if (text.trim() === "") return {};
  const { value, problem } = attempt(() => library.read_time_limit(text, model.time_unit));
  return { value, error: problem?.message };
}
