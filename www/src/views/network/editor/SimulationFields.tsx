import type { JSX } from "preact";
import { SelectField, TextField, choices } from "../../../components";
import { count } from "../../../format";
import { LIMITS, PRECISIONS, seed, simulation } from "../simulation";

/** How long a simulation runs, and with which random numbers. */
export function SimulationFields(): JSX.Element {
  const settings = simulation.value;
  const isFaulty = settings.seed.trim() !== "" && seed.value === undefined;
  return (
    <div class="fields">
      <SelectField
        label="Simulate to within"
        options={choices(PRECISIONS, (precision) => `${100 * precision}%`)}
        value={settings.precision}
        onChange={(precision) => simulation.edit({ precision })}
      />
      <SelectField
        label="Or for at most"
        options={choices(LIMITS, (visits) => `${count(visits / 1e6)} million visits`)}
        value={settings.visits}
        onChange={(visits) => simulation.edit({ visits })}
      />
      <TextField
        label="Seed"
        value={settings.seed}
        placeholder="1"
        error={isFaulty ? "type a whole number of up to 15 digits; until then the seed is 1" : undefined}
        onChange={(seed) => simulation.edit({ seed }, "seed")}
      />
    </div>
  );
}
