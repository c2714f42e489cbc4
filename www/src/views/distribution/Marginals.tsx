// Each station's own distribution, and the figures that follow from it.

import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { Chart, DataTable, Term, TextField } from "../../components";
import { TERMS } from "../../content/terms";
import { useAnswer } from "../../engine/answering";
import type { ChartSeries, ChartSpec, Marginals, Model, Options, StationMarginal } from "../../engine/types";
import { certain, count, doubt, trusted } from "../../format";
import { stationColors } from "../network/colors";
import { instances, stationName } from "../network/names";
import type { PanelProps } from "../network/panel";
import { chosenStations } from "../network/settings";
import { type Curve, chosenCurve, settings, threshold } from "./settings";
import { Provenance, Section } from "./Section";

/** More would be a tangle. */
const MOST_CURVES = 6;
const MOST_BARS = 80;
const MOST_POINTS = 30;
/** A wider table of covariances helps nobody; choosing two stations shows theirs. */
const MOST_COVARIANCES = 20;

interface Found extends Marginals {
  model: Model;
  /** The stations that the user chose. Those with power are found too, for the energy. */
  shown: StationMarginal[];
}

/** Undefined if the list was thinned out and lacks this count. */
function moreThan({ counts }: StationMarginal, jobs: number): number | undefined {
  return jobs > (counts.at(-1)?.jobs ?? 0) ? 0 : counts.find((each) => each.jobs === jobs)?.more_than;
}

export function MarginalsSection({ model, json, options }: PanelProps): JSX.Element {
  const stations = chosenStations.value;
  const kept = useRef(0);
  const last = useRef<Found | undefined>(undefined);
  const jobs = threshold();
  if (jobs !== undefined && last.current?.shown.some((each) => moreThan(each, jobs) === undefined)) {
    kept.current = jobs;
  }
  const work = useAnswer<Found>([json, options, stations, kept.current], async ({ run, mayStart }) => {
    const powered = model.stations.flatMap((station, k) => (station.power ? [k] : []));
    let asked: Options = {
      ...options,
      marginals: true,
      stations: stations.length > 0 ? [...stations, ...powered] : null,
    };
    const notes: string[] = [];
    const cost = await run("estimate", [json, asked]).catch(() => {
      notes.push(`${options.method ?? "quick"} cannot find these distributions, so another method did.`);
      asked = { ...asked, method: "quick" };
      return run("estimate", [json, asked]);
    });
    if (!mayStart(cost)) return undefined;
    const found = await run("marginals", [json, asked, jobs ?? 0]);
    const chosen = stations.flatMap((k) => found.stations.filter(({ station }) => station === k));
    return {
      ...found,
      model,
      shown: stations.length > 0 ? chosen : found.stations,
      notes: [...notes, ...found.notes],
    };
  });
  const found = (last.current = work.answer);
  return (
    <Section id="marginals" subject="the distributions" of={work} stats={found?.stats}>
      {found && (
        <>
          <Curves found={found} />
          <Provenance {...found} seconds={found.stats.seconds}>
            <div class="threshold labels-beside push">
              <TextField
                label="Tail beyond"
                value={settings.value.threshold}
                error={jobs === undefined ? "type a whole number, such as 5" : undefined}
                onChange={(threshold) => settings.show({ threshold })}
              />
            </div>
          </Provenance>
          <Figures found={found} jobs={jobs} />
          <Energy {...found} />
          {found.notes.map((note) => (
            <small>{note}</small>
          ))}
          <Covariances {...found} />
        </>
      )}
    </Section>
  );
}

function label(model: Model, station: number): string {
  return stationName(model, station) + (instances(model, station) > 1 ? " (each)" : "");
}

function chart({ model, shown, absolute_error }: Found, curve: Curve, log: boolean): ChartSpec {
  const longest = [...shown].sort((a, b) => b.mean - a.mean).slice(0, MOST_CURVES);
  const drawn = shown.filter((each) => longest.includes(each));
  const first = Math.min(...drawn.map(({ bulk }) => bulk[0] ?? 0));
  const last = Math.max(...drawn.map(({ bulk }) => bulk[1] ?? 0));
  const [only] = drawn.length === 1 ? drawn : [];
  let mark: ChartSeries["mark"] = "line";
  if (curve !== "exactly") mark = "steps";
  else if (!log && only && last - first < MOST_BARS) mark = "bars";
  else if (!log && last - first < MOST_POINTS) mark = "line-points";
  const several = drawn.length < shown.length ? `the ${drawn.length} longest queues` : "each station";
  const colors = stationColors(drawn.map(({ station }) => station));
  const event = { exactly: "n", at_most: "at most n", more_than: "more than n" }[curve];
  return {
    title: `Requests at ${only ? label(model, only.station) : several}`,
    x: { label: "Requests there, n", integer: true },
    y: { label: `Probability of ${event}`, log, min: log ? null : 0 },
    series: drawn.map(({ station, counts }, place) => ({
      name: label(model, station),
      color: colors[place],
      mark,
      points: counts
        .filter(({ jobs }) => log || (jobs >= first && jobs <= last))
        .map((each) => ({ x: each.jobs, y: certain(each[curve], absolute_error).rounded }))
        .filter(({ y }) => y > 0 || !log),
    })),
    markers: only ? [{ label: "mean", x: only.mean }] : [],
  };
}

function Curves({ found }: { found: Found }): JSX.Element {
  const curve = chosenCurve();
  const { log } = settings.value;
  return <Chart spec={useMemo(() => chart(found, curve, log), [found, curve, log])} height={250} />;
}

function Figures({ found, jobs }: { found: Found; jobs: number | undefined }): JSX.Element {
  const { model, shown, digits, absolute_error } = found;
  const hasPower = shown.some(({ mean_power }) => typeof mean_power === "number");
  const percentile = (share: number): JSX.Element => (
    <Term means={`For at least ${share}% of the time, the station holds no more requests than this.`}>
      {share === 50 ? "Median" : `${share}%`}
    </Term>
  );
  const columns = [
    "Station",
    "Mean",
    <Term means="The mean square of the number of requests’ distance from its mean.">Variance</Term>,
    ...[50, 95, 99].map(percentile),
    <Term means="The share of the time in which the station holds more requests than this.">
      P(&gt;&nbsp;{jobs === undefined ? "n" : count(jobs)})
    </Term>,
    ...(hasPower ? [<Term means={TERMS.mean_power}>Watts</Term>] : []),
  ];
  const rows = shown.map((each) => [
    label(model, each.station),
    trusted(each.mean, doubt(each.mean, digits)),
    trusted(each.variance, 50 * doubt(each.variance, digits)),
    ...each.percentiles,
    trusted(jobs === undefined ? undefined : moreThan(each, jobs), absolute_error),
    ...(hasPower ? [trusted(each.mean_power, doubt(each.mean_power, digits))] : []),
  ]);
  return <DataTable label="Figures of each distribution" columns={columns} rows={rows} />;
}

function Energy({ model, energy_per_job, digits }: Found): JSX.Element | null {
  if (typeof energy_per_job !== "number") return null;
  const unit = model.time_unit === "s" ? "J" : `W × ${model.time_unit ?? "unit of time"}`;
  return (
    <p>
      <Term means="The mean watts of all stations together, over the throughput of all classes.">
        Energy per request
      </Term>
      :{" "}
      <strong>
        {trusted(energy_per_job, doubt(energy_per_job, digits))} {unit}
      </strong>
    </p>
  );
}

function Covariances({ model, stations, shown, covariance, absolute_error }: Found): JSX.Element | null {
  if (!covariance || shown.length < 2) return null;
  if (shown.length > MOST_COVARIANCES) return <small>Choose two stations to see their covariance.</small>;
  const names = shown.map(({ station }) => stationName(model, station));
  const places = shown.map((each) => stations.indexOf(each));
  // A covariance is a mean product less the product of the means, and has the error of those.
  const scale = (i: number): number => {
    const { station = 0, mean = 0 } = stations[i] ?? {};
    return mean * instances(model, station) + Math.sqrt(covariance[i]?.[i] ?? 0);
  };
  const entry = (i: number, j: number): string =>
    trusted(covariance[i]?.[j], absolute_error * scale(i) * scale(j));
  const rows = places.map((i, row) => [names[row], ...places.map((j) => entry(i, j))]);
  const means =
    "Negative if one queue tends to be long while the other is short; each counts the requests at all its copies.";
  return (
    <DataTable label="Covariances" columns={[<Term means={means}>Covariance</Term>, ...names]} rows={rows} />
  );
}
