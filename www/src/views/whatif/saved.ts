import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { Model, SweepForm } from "../../engine/types";
import { counted } from "../../format";

export interface SavedSweep {
  index: number;
  label: string;
  form: SweepForm;
}

/** The model's own what-ifs that fit it, each with a label. */
export function savedSweeps(model: Model, json: string): SavedSweep[] {
  return (model.what_if ?? []).flatMap((sweep, index) => {
    const values = sweep.values.map(String);
    const form = { class: null, station: null, ...sweep, from: "", to: "", points: "", values };
    const axis = attempt(() => library.sweep_axis(json, form)).value;
    return axis && values.length > 0
      ? [{ index, form, label: `${axis.label}, ${counted(values.length, "value")}` }]
      : [];
  });
}
