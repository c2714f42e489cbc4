import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart } from "../../../components";
import type { ChartSeries, ChartSpec } from "../../../engine/types";
import { toDigits } from "../../../format";
import { GREY, stationColors } from "../colors";
import { stationName } from "../names";
import type { Answer } from "../solver";
import { withUnit } from "../units";

/** As many as the palette has colours, and as a screen has room for bars. */
const MOST_CHARTED = { stations: 8, classes: 20 };

export function TimeChart({ answer, leastHeight }: { answer: Answer; leastHeight: number }): JSX.Element {
  const spec = useMemo(() => timeChart(answer), [answer]);
  const bars = spec.x.categories?.length ?? 0;
  return (
    <div class="stack">
      <Chart spec={spec} height={Math.max(110 + 18 * bars, leastHeight)} />
      {(answer.model.forks?.length ?? 0) > 0 && (
        <small>Parallel calls overlap, so a bar is longer than its response time.</small>
      )}
    </div>
  );
}

/** Each class's response time, split by station. The stations with the fewest jobs are lumped together. */
function timeChart(answer: Answer): ChartSpec {
  const { model, solution, queue_length } = answer;
  const classes = model.classes.slice(0, MOST_CHARTED.classes);
  const all = model.stations.map((_, k) => k);
  const ranked = all.toSorted((a, b) => (queue_length[b] ?? 0) - (queue_length[a] ?? 0));
  const lumped = all.length > MOST_CHARTED.stations ? ranked.splice(MOST_CHARTED.stations - 1) : [];
  const groups = ranked.sort((a, b) => a - b).map((k) => ({ name: stationName(model, k), members: [k] }));
  if (lumped.length > 0) groups.push({ name: `${lumped.length} others`, members: lumped });
  const colors = stationColors(ranked, lumped.length > 0);
  const time = (members: number[], r: number): number | null =>
    solution.response_time[r] === null
      ? null
      : members.reduce((sum, k) => sum + (solution.residence_time[k]?.[r] ?? 0), 0);
  const bars = (name: string, color: number, time: (r: number) => number | null): ChartSeries => ({
    name,
    color,
    mark: "bars",
    points: classes.map((_, r) => ({ x: r, y: toDigits(time(r), answer.digits) })),
  });
  const stations = groups.map(({ name, members }, index) =>
    bars(name, colors[index] ?? GREY, (r) => time(members, r)),
  );
  const pools = bars("waiting for a pool", GREY, (r) =>
    (solution.pools ?? []).reduce((sum, { waiting_time }) => sum + (waiting_time[r] ?? 0), 0),
  );
  const waitsForPools = pools.points.some(({ y }) => y);
  return {
    title: `Where the time goes${classes.length < model.classes.length ? `, first ${classes.length} classes` : ""}`,
    horizontal: true,
    stacked: true,
    x: { label: "Class", categories: classes.map(({ name }) => name) },
    y: { label: withUnit("Time per request", model) },
    series: [...stations, ...(waitsForPools ? [pools] : [])],
  };
}
