import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Button, Chart, DataTable, Grid, GridCell } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Model, Sizing as Sized, SizeOutcome, Targets } from "../../engine/types";
import { count, doubt, trusted } from "../../format";
import { draft, editModel } from "../../state/model";
import { editStation, optional } from "../network/editor/changes";
import type { PanelProps } from "../network/panel";
import { perUnit, withUnit } from "../network/units";
import { Limits, limitsInWords, readLimits } from "./Limits";
import { limits } from "./settings";
import { SearchAnswer } from "./SearchAnswer";
import { utilizationChart } from "./utilization";

/** Of the figures with the servers found. The search itself takes as many as each verdict needs. */
const DIGITS = 5;

export function Sizing({ model, json, options }: PanelProps): JSX.Element {
  const search = useAnswer<{ model: Model; targets: Targets; outcome: SizeOutcome }>(
    [json, limits(model, 0), options],
    async ({ run, patience }) => {
      const form = limits(model, patience);
      const outcome = form && (await run("size_servers", [json, form, { ...options, digits: DIGITS }]));
      const targets = readLimits(model, json);
      return outcome && targets && { model, targets, outcome };
    },
  );
  const found = search.answer;
  const sized = found && "servers" in found.outcome ? found.outcome : undefined;
  return (
    <div class="stack" data-testid="sizing" data-state={search.state}>
      <Limits model={model} />
      <SearchAnswer search={search} isUnfinished={sized?.unfinished}>
        {found && (
          <>
            <div class="row">
              <p class="finding" role="status">
                {"summary" in found.outcome ? found.outcome.summary : verdict(found.model, found.outcome)}
              </p>
              {sized && search.isCurrent && changes(model, sized).length > 0 && (
                <Button kind="primary" onClick={() => applyServers(model, sized)}>
                  Use these servers
                </Button>
              )}
            </div>
            <p class="muted remarks">
              {[limitsInWords(found.model, found.targets), ...(sized ? proof(sized) : [])].join(" ")}
            </p>
          </>
        )}
      </SearchAnswer>
      <Tiers model={model} sized={search.isCurrent ? sized : undefined} />
      {found && sized && search.isCurrent && <Outlook sized={sized} targets={found.targets} />}
    </div>
  );
}

/** The indices of the stations whose servers can be counted. */
function tiers({ stations }: Model): number[] {
  return stations.flatMap(({ servers, speeds }, k) => (speeds || servers === "infinite" ? [] : [k]));
}

function changes(model: Model, sized: Sized): number[] {
  return tiers(model).filter((k) => sized.servers[k] !== (model.stations[k]?.servers ?? 1));
}

function applyServers(model: Model, sized: Sized): void {
  editModel(({ stations }) => {
    for (const k of changes(model, sized)) Object.assign(stations[k] ?? {}, { servers: sized.servers[k] });
  });
}

const price = (cost: number): string => cost.toLocaleString("en-US", { maximumSignificantDigits: 15 });

function verdict(model: Model, sized: Sized): string {
  const cheapest = sized.optimal ? "cheapest servers" : "cheapest servers found";
  return changes(model, sized).length === 0
    ? `The model has the ${cheapest} that meet the limits, at a cost of ${price(sized.cost)}.`
    : `The ${cheapest} that meet the limits cost ${price(sized.cost)}, against ${price(sized.present_cost)} now.`;
}

function proof({ optimal, notes }: Sized): string[] {
  return [
    optimal ? "It is proved that no cheaper choice meets them." : "This is not proved the cheapest.",
    ...notes,
  ];
}

/** Each tier's price, which is kept in the model, beside its servers. */
function Tiers({ model, sized }: { model: Model; sized: Sized | undefined }): JSX.Element {
  const row = (k: number): JSX.Element => {
    const { name = "", servers = 1 } = model.stations[k] ?? {};
    const needed = sized?.servers[k];
    const more = typeof needed === "number" ? needed - Number(servers) : 0;
    return (
      <tr>
        <th scope="row">{name}</th>
        <td class="input">
          <GridCell
            label={`Cost of a server at ${name}`}
            value={draft.value.stations[k]?.cost}
            placeholder="1"
            onChange={(cost) => editStation(k, { cost: optional(cost) })}
          />
        </td>
        <td>{count(Number(servers))}</td>
        <td>{typeof needed === "number" ? <strong>{count(needed)}</strong> : "–"}</td>
        <td class="muted">{more !== 0 && (more > 0 ? "+" : "−") + count(Math.abs(more))}</td>
      </tr>
    );
  };
  return (
    <Grid label="Servers by station">
      <thead>
        <tr>
          {["Station", "Cost of a server", "Servers now", "Needed", "Change"].map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>{tiers(model).map(row)}</tbody>
    </Grid>
  );
}

/** How the system performs with the servers found. */
function Outlook({ sized, targets }: { sized: Sized; targets: Targets }): JSX.Element {
  const { model, result, digits } = sized;
  const chart = useMemo(() => {
    const busy = result.utilization.map((shares) => shares.reduce((sum, share) => sum + share, 0));
    return utilizationChart("Utilization with these servers", model, tiers(model), busy, targets);
  }, [sized]);
  const shown = (value: number | null | undefined): string => trusted(value, doubt(value, digits));
  return (
    <>
      <Chart {...chart}>
        <AccuracyBadge accuracy={result.accuracy} digits={digits} />
      </Chart>
      <DataTable
        label="Results with these servers"
        columns={[
          "Class",
          perUnit("Throughput", model),
          withUnit("Response time", model),
          withUnit("Limit", model),
        ]}
        rows={model.classes.map(({ name }, r) => [
          name,
          shown(result.throughput[r]),
          shown(result.response_time[r]),
          String(targets.response_time[r] ?? "–"),
        ])}
      />
    </>
  );
}
