import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Chart, type Choices, DataTable } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Change, ChartSpec, Model, Upgrade, Upgrades as Ranking } from "../../engine/types";
import { percent } from "../../format";
import type { PanelProps } from "../network/panel";
import { Select } from "../whatif/parts";
import { ALL, choose, named } from "../whatif/settings";
import { settings } from "./settings";
import { SearchAnswer } from "./SearchAnswer";

/** Enough for a tenth of a percentage point. */
const DIGITS = 4;
const MOST_BARS = 16;

const CHANGES: Record<Change, string> = {
  one_more_server: "one more server",
  less_demand: "10% less demand",
};
const EFFECTS = [
  ["response_time", "Response time"],
  ["throughput", "Throughput"],
] as const;

interface View {
  model: Model;
  ranking: Ranking;
  effect: (typeof EFFECTS)[number][0];
  /** A class, or `ALL`. */
  of: number;
}

export function Upgrades({ model, json, options }: PanelProps): JSX.Element {
  const search = useAnswer<Pick<View, "model" | "ranking">>([json, options], async ({ run }) => ({
    model,
    ranking: await run("rank_upgrades", [json, { ...options, digits: DIGITS }]),
  }));
  const classes: Choices<number> = [
    [ALL, "All together"],
    ...(model.classes.length > 1 ? named(model.classes) : []),
  ];
  const effect = choose(EFFECTS, settings.value.effect);
  const ofClass = choose(classes, settings.value.effectClass);
  return (
    <div class="stack" data-testid="upgrades" data-state={search.state}>
      <div class="fields no-print">
        <Select label="Rank by" choice={effect} onChange={(effect) => settings.show({ effect })} />
        <Select label="Of" choice={ofClass} onChange={(effectClass) => settings.show({ effectClass })} />
      </div>
      <SearchAnswer search={search}>
        {search.answer && (
          <Ranked {...search.answer} effect={effect?.value ?? "response_time"} of={ofClass?.value ?? ALL} />
        )}
      </SearchAnswer>
    </div>
  );
}

/** The decimals of a percentage that the solves' error leaves certain. */
function decimals({ error }: Ranking): number {
  return (error ?? 0) > 5e-4 ? 0 : 1;
}

/** The relative change, without the digits that are in doubt. */
function change({ ranking, effect, of }: View, upgrade: Upgrade): number | null {
  const share = (upgrade.classes[of] ?? upgrade.overall)[effect];
  return typeof share === "number" ? Number(share.toFixed(2 + decimals(ranking))) : null;
}

function title(model: Model, upgrade: Upgrade): string {
  return `${model.stations[upgrade.station]?.name ?? ""}: ${CHANGES[upgrade.change]}`;
}

function signed(share: number | null, ranking: Ranking): string {
  return share === null ? "–" : (share > 0 ? "+" : "") + percent(share || 0, decimals(ranking));
}

function Ranked(view: View): JSX.Element {
  const { model, ranking, effect, of } = view;
  const gain = (upgrade: Upgrade): number =>
    (change(view, upgrade) ?? 0) * (effect === "throughput" ? 1 : -1);
  const ranked = ranking.upgrades.toSorted((a, b) => gain(b) - gain(a));
  const spec = useMemo(() => chart(view, ranked.slice(0, MOST_BARS)), [ranking, effect, of]);
  const [best] = ranked;
  const measure = (effect === "throughput" ? "throughput" : "response time") + ofClass(view);
  return (
    <>
      <p class="finding" role="status">
        {best && gain(best) > 0
          ? `The best upgrade is ${CHANGES[best.change]} at ${model.stations[best.station]?.name ?? ""}: it ` +
            `${effect === "throughput" ? "raises" : "cuts"} the ${measure} by ${percent(gain(best), decimals(ranking))}.`
          : `No single upgrade makes a visible difference to the ${measure}.`}
      </p>
      {best && (
        <Chart spec={spec} height={72 + 24 * Math.min(ranked.length, MOST_BARS)}>
          <AccuracyBadge accuracy={ranking.accuracy} digits={ranking.digits} />
        </Chart>
      )}
      {ranked.length > MOST_BARS && <p class="muted remarks">The chart has the best {MOST_BARS}.</p>}
      <details>
        <summary>Each upgrade for each class</summary>
        <DataTable
          label={`Change in ${effect.replace("_", " ")} by class`}
          columns={["Upgrade", ...model.classes.map(({ name }) => name)]}
          rows={ranked.map((upgrade) => [
            title(model, upgrade),
            ...model.classes.map((_, r) => signed(change({ ...view, of: r }, upgrade), ranking)),
          ])}
        />
      </details>
    </>
  );
}

function ofClass({ model, of }: View): string {
  const jobClass = model.classes[of];
  return jobClass ? ` of ${jobClass.name}` : "";
}

/** The bars show gains, so that the longest is the best by either measure. */
function chart(view: View, ranked: Upgrade[]): ChartSpec {
  const sign = view.effect === "throughput" ? 1 : -1;
  const bar = (upgrade: Upgrade, place: number): { x: number; y: number } => ({
    x: place,
    y: Number((100 * sign * (change(view, upgrade) ?? 0)).toFixed(1)) || 0,
  });
  return {
    title: `Upgrades, ranked${ofClass(view).replace(" of ", " for ")}`,
    horizontal: true,
    stacked: true,
    x: {
      label: "Station",
      categories: ranked.map(({ station }) => view.model.stations[station]?.name ?? ""),
    },
    y: { label: view.effect === "throughput" ? "Throughput gained (%)" : "Response time saved (%)" },
    series: Object.entries(CHANGES).map(([kind, name]) => ({
      name,
      mark: "bars",
      points: ranked.map(bar).filter(({ x }) => ranked[x]?.change === kind),
    })),
  };
}
