// The load that the results are for: the model's own, times a factor. The slider and the plan share it.

import { computed } from "@preact/signals";
import { type Attempt, attempt } from "../../engine/failure";
import { isLoaded, library } from "../../engine/library";
import type { Class, Model, SweepForm } from "../../engine/types";
import { counted, spoken } from "../../format";
import { type ValidModel, checkModel, draft, modelProblem, validModel } from "../../state/model";
import { linkState } from "../../state/store";

export const load = linkState("load", { factor: "" });

export const LOAD: SweepForm = {
  parameter: "load",
  class: null,
  station: null,
  from: "",
  to: "",
  points: "",
  values: [],
};

const LARGEST_FACTOR = 1e6;

/** The typed factor, or `undefined` while it has a mistake. */
export const typedFactor = computed((): number | undefined => {
  const text = load.value.factor.trim().replace(/\s*[x×]$/i, "") || "1";
  const factor = /^\d*\.?\d*$/.test(text) ? Number(text) : NaN;
  return factor > 0 && factor <= LARGEST_FACTOR ? factor : undefined;
});

export const loadFactor = computed(() => typedFactor.value ?? 1);

/** The editor's model with its users and arrivals times `factor`. Throws if it has a mistake. */
export function atLoad(factor: number): Model {
  return library.apply_value(JSON.stringify(draft.value), LOAD, String(factor));
}

/** The model at the chosen load, or why it has no solution. */
export const loaded = computed((): Partial<Attempt<ValidModel>> => {
  if (loadFactor.value === 1 || !isLoaded.value) {
    return modelProblem.value ? { problem: modelProblem.value } : { value: validModel.value };
  }
  return attempt(() => checkModel(atLoad(loadFactor.value)));
});

/** Whether the class has users, who come back for more. The requests of an open class arrive and leave. */
export const isClosed = ({ population }: Class): boolean => typeof population === "number";

/** Of all classes together. */
export function totalLoad({ classes }: Model): { users: number; rate: number } {
  return {
    users: classes.reduce((sum, { population }) => sum + (population ?? 0), 0),
    rate: classes.reduce((sum, { arrival_rate }) => sum + roughly(arrival_rate), 0),
  };
}

/** "3,000 users and 50 arrivals/s" */
export function loadInWords(model: Model): string {
  const { classes, time_unit } = model;
  const { users, rate } = totalLoad(model);
  const parts = [
    classes.some(isClosed) && counted(users, "user"),
    !classes.every(isClosed) &&
      `${spoken(rate)} ${rate === 1 ? "arrival" : "arrivals"}/${time_unit ?? "unit of time"}`,
  ];
  return parts.filter(Boolean).join(" and ");
}

/** A decimal or a fraction, near enough for a label. */
export function roughly(cell: string | number | undefined): number {
  const [top = "", bottom = "1"] = String(cell ?? 0).split("/");
  return Number(top) / Number(bottom);
}
