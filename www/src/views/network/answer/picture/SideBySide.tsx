// Demands and visits say nothing of the order of the stations, so those stand side by side.

import type { JSX } from "preact";
import { count } from "../../../../format";
import type { Answer } from "../../solver";
import { RADIUS, StationButton, StationShape, factsOf, fitted, reach } from "./Station";
import { USERS_RADIUS, Users, hasClosedClass } from "./Users";

const MOST_STATIONS = 8;
const ROW = 42;
const USERS = 42;

export function SideBySide({ answer, width }: { answer: Answer; width: number }): JSX.Element {
  const { model, utilization, bottlenecks } = answer;
  const rank = (k: number): number => (bottlenecks.includes(k) ? 2 : Math.min(utilization[k] ?? 0, 1));
  const busiest = model.stations.map((_, k) => k).sort((a, b) => rank(b) - rank(a));
  const stations = busiest.slice(0, MOST_STATIONS).sort((a, b) => a - b);

  const rows = Math.max(stations.length, 2);
  const level = (row: number): number => 22 + ROW * (row + (rows - stations.length) / 2);
  const middle = level((stations.length - 1) / 2);
  const bottom = 22 + ROW * (rows - 1) + 28;
  const fork = width < 420 ? 84 : 112;
  const join = width - 22;
  const edge = width - 2;
  const span = (x: number): string => `M${x} ${level(0)}V${level(stations.length - 1)}`;
  const wayBack =
    `M${join} ${middle}H${edge - 8}q8 0 8 8V${bottom - 8}q0 8-8 8H${USERS + 8}q-8 0-8-8V${middle + 18}` +
    `M${width / 2 + 5} ${bottom - 4}l-5 4 5 4`;
  const wayOut = `M${join} ${middle}H${edge}m-5-4l5 4-5 4`;
  const wires = [
    `M${USERS + USERS_RADIUS} ${middle}H${fork}m-14-4l5 4-5 4`,
    ...(stations.length > 0 ? [span(fork), span(join)] : [`M${fork} ${middle}H${join}`]),
    ...stations.map((_, row) => `M${fork} ${level(row)}H${join}`),
    hasClosedClass(model) ? wayBack : wayOut,
  ];
  return (
    <>
      <svg
        class="picture"
        width={width}
        height={bottom + 6}
        viewBox={`0 0 ${width} ${bottom + 6}`}
        role="group"
        aria-label="Stations"
      >
        <path class="wire" d={wires.join("")} />
        <Users model={model} x={USERS} y={middle} />
        {stations.map((k, row) => (
          <Row answer={answer} index={k} left={fork} right={join} y={level(row)} />
        ))}
      </svg>
      {stations.length < model.stations.length && (
        <small>
          The {stations.length} busiest of {count(model.stations.length)} stations
          {model.classes[0]?.routing && ", without the routing"}.
        </small>
      )}
    </>
  );
}

function Row(props: { answer: Answer; index: number; left: number; right: number; y: number }): JSX.Element {
  const { answer, index, left, right, y } = props;
  const facts = factsOf(answer, index);
  const roomy = right - left > 330;
  const slots = roomy ? 8 : 5;
  const server = right - (roomy ? 150 : 52);
  const nameEnd = server - (facts.waiting === undefined ? RADIUS : reach(slots));
  return (
    <StationButton answer={answer} index={index}>
      <rect class="target" x={left + 3} y={y - 21} width={right - left - 6} height={ROW - 3} rx={6} />
      <text x={left + 8} y={y - 6}>
        {fitted(facts.name, nameEnd - left - 10)}
      </text>
      <StationShape facts={facts} x={server} y={y} slots={slots} />
      <text class="quiet figures" x={server + RADIUS + 6} y={y - 6}>
        {facts.load}
        {roomy && `${facts.isDelay ? "" : " busy"}, ${facts.crowd}`}
      </text>
    </StationButton>
  );
}
