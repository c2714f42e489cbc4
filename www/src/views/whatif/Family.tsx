// A sweep's second parameter, which gives a curve for each of its values.

import type { JSX } from "preact";
import { type Choices, SelectField, TextField } from "../../components";
import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { Model, SweepAxis, SweepForm } from "../../engine/types";
import { ChoiceField } from "./parts";
import type { SavedSweep } from "./saved";
import { PARAMETERS, UNSET, type Varied, settings, varied } from "./settings";

export interface Family {
  options: Choices<string>;
  /** Empty for a single curve. */
  chosen: string;
  /** Unless it is saved with the model. */
  own?: Varied;
  form?: SweepForm;
  axis?: SweepAxis;
}

/** What the link asks for, as far as `model` has it. */
export function family(model: Model, json: string, saved: SavedSweep[]): Family {
  const { by, byClass, byStation, byValues } = settings.value;
  const all = varied(model, PARAMETERS, { parameter: by, class: byClass, station: byStation });
  const options: Choices<string> = [
    ["", "One curve"],
    ...saved.map(({ index, label }) => [String(index), label] as const),
    ...(all?.parameter.options ?? []),
  ];
  const own = all?.parameter.value === by ? all : undefined;
  // A comma between digits separates nothing, so that the library can call it ambiguous.
  const values = byValues.split(/,\s|;|\s(?=\s*\d)/).filter((text) => text.trim() !== "");
  const form = own ? { ...own.form, values } : saved.find(({ index }) => String(index) === by)?.form;
  const axis = form && attempt(() => library.sweep_axis(json, form)).value;
  return axis ? { options, chosen: by, own, form, axis } : { options, chosen: "" };
}

export function FamilyFields({ family, error }: { family: Family; error?: string }): JSX.Element {
  const { options, chosen, own, axis } = family;
  return (
    <>
      <SelectField
        label="A curve for each"
        options={options}
        value={chosen}
        onChange={(by) => settings.edit({ by, byClass: UNSET, byStation: UNSET, byValues: "" })}
      />
      <ChoiceField
        label="Curves’ class"
        choice={own?.class}
        onChange={(byClass) => settings.edit({ byClass, byValues: "" })}
      />
      <ChoiceField
        label="Curves’ station"
        choice={own?.station}
        onChange={(byStation) => settings.edit({ byStation, byValues: "" })}
      />
      {own && (
        <div class="list">
          <TextField
            label="Curves’ values"
            value={settings.value.byValues}
            placeholder={axis?.few_values.join("  ")}
            error={error}
            onChange={(byValues) => settings.edit({ byValues }, "byValues")}
          />
        </div>
      )}
    </>
  );
}
