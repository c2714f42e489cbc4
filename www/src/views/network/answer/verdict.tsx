// The answer in a sentence.

import type { JSX } from "preact";
import { count, percent } from "../../../format";
import { stationName } from "../names";
import type { Answer } from "../solver";

export function verdict(answer: Answer): JSX.Element {
  const [first, second] = answer.bottlenecks;
  if (first === undefined) return <>No job ever waits in this network</>;
  const share = answer.utilization[first] ?? 0;
  const busy = (
    <span>{share > 0.9995 ? "100%" : percent(share, share > 0.99 || share < 0.01 ? 1 : 0)} busy</span>
  );
  const name = (station: number): JSX.Element => <em>{stationName(answer.model, station)}</em>;
  if (second === undefined) {
    return (
      <>
        The bottleneck is {name(first)}, {busy}
      </>
    );
  }
  const others = answer.bottlenecks.length - 1;
  return (
    <>
      The bottlenecks are {name(first)} and {others === 1 ? name(second) : `${count(others)} others`}, each{" "}
      {busy}
    </>
  );
}
