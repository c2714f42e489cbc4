// The controls of the settings.

import type { JSX } from "preact";
import { Checkbox, SelectField, TextField, choices } from "../../components";
import { whyNoThreads } from "../../engine/jobs";
import { count, counted } from "../../format";
import {
  OPTIONS,
  SWITCHES,
  type Settings,
  modulusBits,
  mostWorkers,
  ownModel,
  settings,
  slice,
  workers,
} from "./settings";

interface SettingProps<Key extends keyof Settings> {
  name: Key;
  label: string;
  text?: (value: Settings[Key]) => string;
  hint?: string;
  /** Further settings that follow from a choice. */
  also?: (value: Settings[Key]) => Partial<Settings>;
}

export function Setting<Key extends keyof Settings>(props: SettingProps<Key>): JSX.Element {
  const { name, text, also, ...field } = props;
  const values = [...OPTIONS[name]] as Settings[Key][];
  if (typeof values[0] === "number") values.sort((a, b) => Number(a) - Number(b));
  const spell =
    text ?? ((value: Settings[Key]): string => (typeof value === "number" ? count(value) : value));
  return (
    <SelectField
      {...field}
      value={settings.value[name]}
      options={choices(values, spell)}
      onChange={(value) => slice.show({ [name]: value, ...also?.(value) })}
    />
  );
}

export const ownName = (): string => ownModel.value?.name ?? "Your model (has a mistake)";

/** `grid` shows the sizes also where the grid's model only stands in. */
export function ModelFields({ grid = false }: { grid?: boolean }): JSX.Element {
  const own = settings.value.source === "own";
  const hint = ownModel.value ? "Edit it in the Network view." : "A model of the grid stands in.";
  return (
    <>
      <Setting
        name="source"
        label="Model"
        text={(source) => (source === "own" ? ownName() : "One of the paper’s grid")}
        hint={own ? hint : undefined}
      />
      {(grid || !own || !ownModel.value) && (
        <div class="lab-sizes">
          <Setting name="classes" label="Classes" />
          <Setting name="queues" label="Queues" />
          <Setting name="jobs" label="Jobs" />
        </div>
      )}
    </>
  );
}

export function BudgetField({ name = "budget" }: { name?: "budget" | "gridBudget" }): JSX.Element {
  const text = (seconds: number): string => (seconds < 60 ? `${seconds} s` : `${seconds / 60} min`);
  return <Setting name={name} label="Budget for each solve" text={text} />;
}

/** What any solve takes, and a modular one. */
export function SolveFields({ budget }: { budget?: "gridBudget" }): JSX.Element {
  return (
    <>
      <BudgetField name={budget} />
      <WorkersField />
      <ModulusField />
    </>
  );
}

export function WorkersField(): JSX.Element {
  const counts = Array.from({ length: mostWorkers.value }, (_, index) => index + 1);
  return (
    <SelectField
      label="Workers"
      value={workers.value}
      options={choices(counts, (size) => counted(size, "worker"))}
      onChange={(size) => slice.show({ workers: size })}
      hint={whyNoThreads.value && `Only one, because ${whyNoThreads.value}.`}
    />
  );
}

export function SwitchFields(): JSX.Element {
  const { switches } = slice.value;
  const turn = (key: string, isOn: boolean): void =>
    slice.show({ switches: isOn ? [...switches, key] : switches.filter((other) => other !== key) });
  return (
    <fieldset class="lab-switches">
      <legend>Beyond the paper</legend>
      {SWITCHES.map(({ key, label, means }) => (
        <Checkbox
          label={label}
          hint={means}
          value={switches.includes(key)}
          onChange={(isOn) => turn(key, isOn)}
        />
      ))}
    </fieldset>
  );
}

export function ModulusField(): JSX.Element {
  return (
    <TextField
      label="Longest modulus, in bits"
      value={slice.value.modulusBits}
      onChange={(text) => slice.show({ modulusBits: text })}
      error={modulusBits.value.error}
      hint="For mom-modular; longer ones are halved."
    />
  );
}
