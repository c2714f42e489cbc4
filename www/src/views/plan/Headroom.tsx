import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Button, Chart, type Choices } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Headroom as Room, Model, Parameter, Targets } from "../../engine/types";
import { edit } from "../../state/store";
import { asDraft } from "../network/files";
import type { PanelProps } from "../network/panel";
import { Select } from "../whatif/parts";
import { UNSET, varied } from "../whatif/settings";
import { Limits, limitsInWords, readLimits } from "./Limits";
import { limits, settings } from "./settings";
import { SearchAnswer } from "./SearchAnswer";
import { utilizationChart } from "./utilization";

const LOADS: Choices<Parameter> = [
  ["total_population", "All users"],
  ["population", "Users of a class"],
  ["arrival_rate", "Arrivals"],
];

export function Headroom({ model, json, options }: PanelProps): JSX.Element {
  const { grow, growClass } = settings.value;
  const vary = varied(model, LOADS, { parameter: grow, class: growClass, station: UNSET });
  const search = useAnswer<{ model: Model; targets: Targets; room: Room }>(
    [json, vary?.form, limits(model, 0), options],
    async ({ run, patience }) => {
      const form = limits(model, patience);
      const room = vary && form && (await run("find_headroom", [json, vary.form, form, options]));
      const targets = readLimits(model, json);
      return room && targets && { model, targets, room };
    },
  );
  const found = search.answer;
  return (
    <div class="stack" data-testid="headroom" data-state={search.state}>
      <Limits model={model}>
        <Select
          label="What grows"
          choice={vary?.parameter}
          onChange={(grow) => settings.edit({ grow, growClass: UNSET })}
        />
        <Select label="Class" choice={vary?.class} onChange={(growClass) => settings.edit({ growClass })} />
      </Limits>
      <SearchAnswer search={search} isUnfinished={found?.room.outcome === "unfinished"}>
        {found && <Finding {...found} isCurrent={search.isCurrent} />}
      </SearchAnswer>
    </div>
  );
}

function Finding(props: { model: Model; targets: Targets; room: Room; isCurrent: boolean }): JSX.Element {
  const { model, targets, room, isCurrent } = props;
  const chart = useMemo(
    () => utilizationChart("Utilization at that load", model, room.saturates, room.utilization, targets),
    [room],
  );
  const grown = room.outcome === "found" && room.value !== room.present ? room.model : undefined;
  return (
    <>
      <div class="row">
        <p class="finding" role="status">
          {room.summary}
        </p>
        {grown && isCurrent && <Button onClick={() => edit({ model: asDraft(grown) })}>Use this load</Button>}
      </div>
      <p class="muted remarks">{[limitsInWords(model, targets), room.reason, ...room.notes].join(" ")}</p>
      {room.accuracy && room.saturates.length > 0 && (
        <Chart {...chart}>
          <AccuracyBadge accuracy={room.accuracy} digits={room.digits} />
        </Chart>
      )}
    </>
  );
}
