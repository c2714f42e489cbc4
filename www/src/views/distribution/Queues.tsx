// How many requests the stations hold.

import type { JSX } from "preact";
import { Checkbox, type Choices, Segmented, SelectField } from "../../components";
import { isClosed } from "../network/load";
import { stationName } from "../network/names";
import type { PanelProps } from "../network/panel";
import { chosenStations, settings as network } from "../network/settings";
import { LikeliestStates } from "./LikeliestStates";
import { MarginalsSection } from "./Marginals";
import { PairSection } from "./Pair";
import { CURVES, chosenCurve, settings } from "./settings";

const NONE = -1;

export function Queues(props: PanelProps): JSX.Element {
  const { model, json } = props;
  const [first = NONE, second = NONE] = chosenStations.value;
  const names: Choices<number> = model.stations.map((_, k) => [k, stationName(model, k)]);
  const choose = (...chosen: number[]): void =>
    network.show({ stations: [...new Set(chosen)].filter((k) => k !== NONE) });
  return (
    <div class="stack">
      <div class="fields no-print">
        <SelectField
          label="Station"
          value={first}
          options={[[NONE, "All stations"], ...names]}
          onChange={(k) => (k === NONE ? choose() : choose(k, second))}
        />
        {first !== NONE && names.length > 1 && (
          <SelectField
            label="Together with"
            value={second}
            options={[[NONE, "No other"], ...names.filter(([k]) => k !== first)]}
            onChange={(k) => choose(first, k)}
          />
        )}
        <Segmented
          label="Curve"
          options={CURVES}
          value={chosenCurve()}
          onChange={(curve) => settings.show({ curve })}
        />
        <Checkbox label="Log scale" value={settings.value.log} onChange={(log) => settings.show({ log })} />
      </div>
      {second !== NONE && <PairSection model={model} json={json} first={first} second={second} />}
      <MarginalsSection {...props} />
      {model.classes.every(isClosed) && <LikeliestStates model={model} json={json} />}
    </div>
  );
}
