import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Button, Chart, type Choices } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Headroom as Room, Model, Parameter } from "../../engine/types";
import { edit } from "../../state/store";
import { asDraft } from "../network/files";
import { isClosed } from "../network/load";
import { ChoiceField } from "../whatif/parts";
import { UNSET, varied } from "../whatif/settings";
import { Finding, type PlanProps } from "./Finding";
import { limits, settings } from "./settings";
import { utilizationChart } from "./utilization";

const LOADS: Choices<Parameter> = [
  ["total_population", "All users"],
  ["population", "Users of a class"],
  ["arrival_rate", "Arrivals"],
  ["load", "Everything, by one factor"],
];

/** With several classes of arrivals, or with users and arrivals, no one count names the whole load. */
function usualLoad({ classes }: Model): Parameter | "" {
  return classes.length > 1 && !classes.every(isClosed) ? "load" : "";
}

export function Headroom({ model, json, options, targets }: PlanProps): JSX.Element {
  const { grow, growClass, statistic } = settings.value;
  // A link without a statistic is from a release in which the first of the list was the usual one.
  const parameter = grow || (statistic && usualLoad(model));
  const vary = varied(model, LOADS, { parameter, class: growClass, station: UNSET });
  const search = useAnswer<Room>([json, vary?.form, targets, options], async ({ run, patience }) => {
    const form = targets && limits(model, patience);
    return vary && form && run("find_headroom", [json, vary.form, form, options]);
  });
  const room = search.answer;
  const title = "Busy at the most load that fits";
  const chart = useMemo(
    () => room?.model && utilizationChart(title, room.model, room.saturates, room.utilization, targets),
    [room],
  );
  const grown = room?.outcome === "found" && room.value !== room.present ? room.model : undefined;
  return (
    <Finding
      id="headroom"
      question="How much load fits now?"
      search={search}
      isUnfinished={room?.outcome === "unfinished"}
      summary={room?.summary}
      remarks={[room?.reason, ...(room?.notes ?? []), room?.load]}
      figures="The stations at that load"
    >
      <div class="fields no-print">
        <ChoiceField
          label="What grows"
          choice={vary?.parameter}
          onChange={(grow) => settings.edit({ grow, growClass: UNSET })}
        />
        <ChoiceField
          label="Class"
          choice={vary?.class}
          onChange={(growClass) => settings.edit({ growClass })}
        />
        {grown && search.isCurrent && (
          <Button onClick={() => edit({ model: asDraft(grown), load: undefined })}>Use this load</Button>
        )}
      </div>
      {chart && room?.accuracy && search.isCurrent && (
        <Chart {...chart}>
          <AccuracyBadge accuracy={room.accuracy} digits={room.digits} simulated={room.simulated} />
        </Chart>
      )}
    </Finding>
  );
}
