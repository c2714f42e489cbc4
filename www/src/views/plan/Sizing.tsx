import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Button, Chart, DataTable, Grid, GridCell } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Model, SizeOutcome, Sizing as Sized, Targets } from "../../engine/types";
import { count, doubt, plusMinus, trusted } from "../../format";
import type { Cell, Draft } from "../../state/draft";
import { draft, editModel } from "../../state/model";
import { optional } from "../network/editor/changes";
import { loadFactor } from "../network/load";
import { className } from "../network/names";
import { perUnit, withUnit } from "../network/units";
import { Finding, type PlanProps } from "./Finding";
import { limits } from "./settings";
import { utilizationChart } from "./utilization";

/** Of the figures with the servers found. The search itself takes as many as each verdict needs. */
const DIGITS = 5;
const HEADINGS = ["What", "Cost of a server or place", "Now", "Needed"].map((title) => ({ title }));

/** Something that can be bought in numbers: a station's servers or replicas, or a pool's places. */
interface Item {
  name: string;
  unit: "servers" | "replicas" | "places";
  /** Its station or pool in a model. */
  within: (model: Draft) => { cost?: Cell } | undefined;
  present: number;
  needed: number | undefined;
}

function itemsOf({ stations, pools = [] }: Model, sized: Sized | undefined): Item[] {
  const ofStations = stations.flatMap(({ name, servers, replicas, speeds }, k): Item[] => {
    const within: Item["within"] = (model) => model.stations[k];
    if (servers === "infinite" || (speeds && !replicas)) return [];
    if (replicas) return [{ name, unit: "replicas", within, present: replicas, needed: sized?.replicas[k] }];
    return [
      { name, unit: "servers", within, present: servers ?? 1, needed: sized && Number(sized.servers[k]) },
    ];
  });
  const ofPools = pools.map(({ name, size }, p): Item => {
    const within: Item["within"] = (model) => model.pools?.[p];
    return { name, unit: "places", within, present: size, needed: sized?.pool_sizes[p] };
  });
  return [...ofStations, ...ofPools];
}

function buy(items: Item[]): void {
  editModel((model) => {
    for (const { unit, within, needed } of items) {
      Object.assign(within(model) ?? {}, { [unit === "places" ? "size" : unit]: needed });
    }
  });
  // The button that had the focus is gone.
  document.querySelector<HTMLElement>('[data-testid="sizing"]')?.focus();
}

const price = (cost: number): string => cost.toLocaleString("en-US", { maximumSignificantDigits: 15 });

export function Sizing({ model, json, options, targets }: PlanProps): JSX.Element {
  const load = String(loadFactor.value);
  const search = useAnswer<SizeOutcome>([json, targets, load, options], async ({ run, patience }) => {
    const form = targets && limits(model, patience);
    return form && run("size_servers", [json, { ...form, load }, { ...options, digits: DIGITS }]);
  });
  const outcome = search.answer;
  const summary = outcome?.summary;
  const sized = outcome && "servers" in outcome ? outcome : undefined;
  const items = itemsOf(model, search.isCurrent ? sized : undefined);
  const changed = items.filter(({ present, needed }) => needed !== undefined && needed !== present);
  const isSaving = changed.length > 0 && changed.every(({ present, needed = 0 }) => needed < present);
  const isPriced = model.stations.some(({ cost }) => cost !== undefined);
  const cost =
    sized && isPriced ? `It costs ${price(sized.cost)}, against ${price(sized.present_cost)} now.` : "";
  return (
    <Finding
      id="sizing"
      question="What should you buy?"
      search={search}
      isUnfinished={sized?.unfinished}
      summary={isSaving ? `Nothing. Even less would do: ${summary?.replace(/^Run/, "run")}` : summary}
      remarks={[...(outcome?.notes ?? []), cost, sized?.certainty, outcome?.load]}
      action={changed.length > 0 && <Button onClick={() => buy(changed)}>Put it in the model</Button>}
      figures="Prices, and the figures after the purchase"
    >
      <Prices items={items} />
      {sized && targets && search.isCurrent && <Figures sized={sized} targets={targets} />}
    </Finding>
  );
}

/** Each item's price, which is kept in the model, beside its numbers. */
function Prices({ items }: { items: Item[] }): JSX.Element {
  const row = ({ name, unit, within, present, needed }: Item, index: number): JSX.Element => {
    const per = unit === "places" ? "place" : "server";
    const setCost = (cost: string): void =>
      editModel((model) => Object.assign(within(model) ?? {}, { cost: optional(cost) }), `cost ${index}`);
    return (
      <tr>
        <th scope="row">
          {name}, {unit}
        </th>
        <GridCell
          label={`Cost of a ${per} at ${name}`}
          value={within(draft.value)?.cost}
          placeholder={per === "place" ? "size is fixed" : "1"}
          onChange={setCost}
        />
        <td>{count(present)}</td>
        <td>{needed === undefined ? "–" : <strong>{count(needed)}</strong>}</td>
      </tr>
    );
  };
  return (
    <Grid label="What is needed" columns={HEADINGS}>
      {items.map(row)}
    </Grid>
  );
}

/** How the system performs with what was found. */
function Figures({ sized, targets }: { sized: Sized; targets: Targets }): JSX.Element {
  const { model, result, digits } = sized;
  const chart = useMemo(() => {
    const busy = result.utilization.map((shares) => shares.reduce((sum, share) => sum + share, 0));
    const queues = [...model.stations.keys()].filter((k) => model.stations[k]?.servers !== "infinite");
    return utilizationChart("Busy after the purchase", model, queues, busy, targets);
  }, [sized]);
  const shown = (value: number | null | undefined, margin: number | null | undefined): string =>
    trusted(value, doubt(value, digits)) + plusMinus(value, margin);
  const { margins, response_percentiles: percentiles } = result;
  const percentile = (["50", "90", "95", "99"] as const).find((own) => Number(own) === targets.percentile);
  const tail = percentiles && percentile;
  return (
    <>
      <Chart {...chart}>
        <AccuracyBadge
          accuracy={result.accuracy}
          digits={digits}
          simulated={result.method === "simulation"}
        />
      </Chart>
      <DataTable
        label="Results after the purchase"
        columns={[
          "Class",
          perUnit("Throughput", model),
          withUnit("Mean response time", model),
          ...(tail ? [`${tail}th percentile`] : []),
        ]}
        rows={model.classes.map((_, r) => [
          className(model, r),
          shown(result.throughput[r], margins?.throughput?.[r]),
          shown(result.response_time[r], margins?.response_time?.[r]),
          ...(tail ? [shown(percentiles[tail][r], margins?.response_percentiles[tail][r])] : []),
        ])}
      />
    </>
  );
}
