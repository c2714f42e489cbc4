// The answer in a sentence.

import type { JSX } from "preact";
import { count, percent } from "../../../format";
import { inkOf } from "../colors";
import { stationName } from "../names";
import type { Overload } from "../overload";
import type { Answer } from "../solver";

/** A station's name is underlined in its colour. */
function named(name: string, station?: number): JSX.Element {
  return <em style={station === undefined ? undefined : inkOf(station)}>{name}</em>;
}

function roundly(share: number): string {
  return share > 0.9995 ? "100%" : percent(share, share > 0.99 || share < 0.01 ? 1 : 0);
}

/** Of all requests that arrive. */
function shareLost({ solution: { loss, throughput } }: Answer): number {
  const offered = throughput.map((done, r) => done / Math.max(1 - (loss?.[r] ?? 0), Number.EPSILON));
  const total = (list: number[]): number => list.reduce((sum, value) => sum + value, 0);
  return loss?.some(Boolean) ? Math.max(1 - total(throughput) / (total(offered) || 1), Number.MIN_VALUE) : 0;
}

function bottleneck({ model, solution, bottlenecks, utilization }: Answer): JSX.Element {
  const [first, ...others] = [
    ...(solution.pool_bottlenecks ?? []).map((p) => ({
      name: <>the pool {named(model.pools?.[p]?.name ?? "")}</>,
      share: solution.pools?.[p]?.utilization ?? 0,
    })),
    ...bottlenecks.map((k) => ({ name: named(stationName(model, k), k), share: utilization[k] ?? 0 })),
  ];
  if (!first) return <>No request ever waits here</>;
  const busy = <span>{roundly(first.share)} busy</span>;
  if (others.length === 0) {
    return (
      <>
        The bottleneck is {first.name}, {busy}
      </>
    );
  }
  return (
    <>
      The bottlenecks are {first.name} and{" "}
      {others.length === 1 ? others[0]?.name : `${count(others.length)} others`}, each {busy}
    </>
  );
}

export function verdict(answer: Answer): JSX.Element {
  const lost = shareLost(answer);
  return (
    <>
      {bottleneck(answer)}
      {lost > 0 && `, and ${percent(lost, lost < 0.01 ? 2 : 1)} of the requests are lost`}
    </>
  );
}

export function overloadVerdict({ full: [{ name, station, utilization, deadlock }] }: Overload): JSX.Element {
  const subject = station === undefined ? <>The pool {named(name)}</> : named(name, station);
  if (deadlock) return <>{subject} runs into a deadlock</>;
  return (
    <>
      {subject} is overloaded
      {typeof utilization === "number" && `, at ${percent(utilization, 0)} of its capacity`}
    </>
  );
}
