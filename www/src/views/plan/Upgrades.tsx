import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AccuracyBadge, Chart, type Choices, DataTable, withErrorBar } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Change, ChartSpec, Model, Upgrade, Upgrades as Ranking } from "../../engine/types";
import { percent } from "../../format";
import { GREY } from "../network/colors";
import { stationName } from "../network/names";
import { ChoiceField } from "../whatif/parts";
import { ALL, choose, named } from "../whatif/settings";
import { Finding, type PlanProps } from "./Finding";
import { limits, settings } from "./settings";

/** Enough for a tenth of a percentage point. */
const DIGITS = 4;
const MOST_BARS = 16;

const CHANGES: Record<Change, string> = {
  one_more_server: "+1 server",
  one_more_replica: "+1 replica",
  larger_pool: "+25% places",
  less_demand: "−10% work",
};
const EFFECTS = [
  ["response_time", "Time saved"],
  ["throughput", "Throughput gained"],
] as const;

interface Found {
  model: Model;
  ranking: Ranking;
}

/** What the upgrades are ranked by. Time saved by all classes together is the library's own ranking. */
interface Criterion {
  effect: (typeof EFFECTS)[number][0];
  /** A class, or `ALL`. */
  of: number;
}

const isLibraryRanking = ({ effect, of }: Criterion): boolean => effect === "response_time" && of === ALL;

/** More is better by either effect. */
function gain(upgrade: Upgrade, criterion: Criterion): number {
  const { effect, of } = criterion;
  const change = isLibraryRanking(criterion)
    ? upgrade.gain
    : (upgrade.classes[of] ?? upgrade.overall)[effect];
  return (change ?? 0) * (effect === "throughput" ? 1 : -1);
}

/** The best upgrade of each station and pool, best first. */
function rank({ upgrades }: Ranking, criterion: Criterion): Upgrade[] {
  const ranked = upgrades.toSorted((a, b) => gain(b, criterion) - gain(a, criterion));
  return ranked.filter(
    (own) => ranked.find(({ station, pool }) => station === own.station && pool === own.pool) === own,
  );
}

/** The decimals of a percentage that the solves' error leaves certain. */
const decimals = ({ error }: Ranking): number => ((error ?? 1) > 5e-4 ? 0 : 1);

function certainGain(ranking: Ranking, upgrade: Upgrade, criterion: Criterion): number {
  return Number(gain(upgrade, criterion).toFixed(2 + decimals(ranking))) || 0;
}

export function Upgrades({ model, json, options, targets }: PlanProps): JSX.Element {
  const search = useAnswer<Found>([json, targets, options], async ({ run, patience }) => {
    const form = targets && limits(model, patience);
    return { model, ranking: await run("rank_upgrades", [json, { ...options, digits: DIGITS }, form]) };
  });
  const classes: Choices<number> = [
    [ALL, "All together"],
    ...(model.classes.length > 1 ? named(model.classes) : []),
  ];
  const effect = choose(EFFECTS, settings.value.effect);
  const ofClass = choose(classes, settings.value.effectClass);
  const criterion = { effect: effect?.value ?? "response_time", of: ofClass?.value ?? ALL };
  const found = search.answer;
  return (
    <Finding
      id="upgrades"
      question="Which upgrade helps most?"
      search={search}
      summary={found && summary(found, criterion)}
      remarks={[...(found?.ranking.notes ?? []), found?.ranking.load]}
      figures="The upgrades, ranked"
    >
      {found && <Ranked {...found} criterion={criterion} />}
      <div class="fields no-print">
        <ChoiceField label="Rank by" choice={effect} onChange={(effect) => settings.show({ effect })} />
        <ChoiceField label="Of" choice={ofClass} onChange={(effectClass) => settings.show({ effectClass })} />
      </div>
    </Finding>
  );
}

function summary({ model, ranking }: Found, criterion: Criterion): string {
  if (isLibraryRanking(criterion)) return ranking.summary;
  const [best] = rank(ranking, criterion);
  const whose = model.classes[criterion.of];
  const isThroughput = criterion.effect === "throughput";
  const measure = `${isThroughput ? "throughput" : "mean response time"}${whose ? ` of ${whose.name}` : ""}`;
  const share = best ? certainGain(ranking, best, criterion) : 0;
  return best && share > 0
    ? `The best upgrade is ${best.title}: it ${isThroughput ? "raises" : "cuts"} the ${measure} by ${percent(share, decimals(ranking))}.`
    : `No single upgrade makes a visible difference to the ${measure}.`;
}

function Ranked({ model, ranking, criterion }: Found & { criterion: Criterion }): JSX.Element | null {
  const { effect, of } = criterion;
  const spec = useMemo(() => chart({ model, ranking }, criterion), [ranking, effect, of]);
  const bars = spec.x.categories?.length ?? 0;
  if (bars === 0) return null;
  return (
    <>
      <Chart spec={spec} height={60 + 24 * bars}>
        <AccuracyBadge {...ranking} />
      </Chart>
      <details>
        <summary>Every upgrade, for each class</summary>
        <DataTable
          label={`${effect === "throughput" ? "Throughput gained" : "Mean response time saved"}, by class`}
          columns={["Upgrade", ...model.classes.map(({ name }) => name)]}
          rows={ranking.upgrades.map((upgrade) => [
            upgrade.title,
            ...model.classes.map((_, r) =>
              percent(certainGain(ranking, upgrade, { effect, of: r }), decimals(ranking)),
            ),
          ])}
        />
      </details>
    </>
  );
}

function chart({ model, ranking }: Found, criterion: Criterion): ChartSpec {
  const ranked = rank(ranking, criterion);
  const label = ({ station, pool, change }: Upgrade): string =>
    `${typeof pool === "number" ? model.pools?.[pool]?.name : stationName(model, station)}: ${CHANGES[change]}`;
  const points = ranked.slice(0, MOST_BARS).map((upgrade, x) => {
    const y = Number((100 * gain(upgrade, criterion)).toFixed(1)) || 0;
    return withErrorBar({ x, y }, isLibraryRanking(criterion) ? 100 * (upgrade.margin ?? 0) : 0);
  });
  return {
    title: ranked.length > MOST_BARS ? `The best ${MOST_BARS} upgrades` : "The best upgrade of each",
    horizontal: true,
    x: { label: "Upgrade", categories: ranked.slice(0, MOST_BARS).map(label) },
    y: { label: criterion.effect === "throughput" ? "Throughput gained (%)" : "Time saved (%)" },
    series: [{ name: "gain", mark: "bars", color: GREY, points }],
  };
}
