// The network as a picture: jobs leave their users, queue at the stations and return. Demands say nothing
// of the order of visits, so the stations stand side by side.

import type { JSX } from "preact";
import { useWidth } from "../../../components/Chart";
import { count, counted, figure } from "../../../format";
import { chosenStations, inspect } from "../settings";
import { type Answer, isCurrent, shown } from "../solver";
import { stationName } from "./Headline";

const MOST_STATIONS = 8;
const ROW = 42;
const RADIUS = 12;
const SLOT = 7;

export function Diagram(): JSX.Element {
  const [ref, width] = useWidth();
  return (
    <section class={`card diagram${isCurrent.value ? "" : " stale"}`} aria-label="Diagram of the network">
      <div ref={ref}>{shown.value && width > 0 && <Picture answer={shown.value} width={width} />}</div>
    </section>
  );
}

function Picture({ answer, width }: { answer: Answer; width: number }): JSX.Element {
  const { model, utilization, bottlenecks } = answer;
  const rank = (k: number): number => (bottlenecks.includes(k) ? 2 : Math.min(utilization[k] ?? 0, 1));
  const busiest = model.stations.map((_, k) => k).sort((a, b) => rank(b) - rank(a));
  const stations = busiest.slice(0, MOST_STATIONS).sort((a, b) => a - b);

  const rows = Math.max(stations.length, 2);
  const level = (row: number): number => 22 + ROW * (row + (rows - stations.length) / 2);
  const [middle, bottom] = [level((stations.length - 1) / 2), 22 + ROW * (rows - 1) + 28];
  const [users, fork, join, edge] = [42, width < 420 ? 92 : 112, width - 26, width - 2];
  const span = (x: number): string => `M${x} ${level(0)}V${level(stations.length - 1)}`;
  const wires = [
    `M${users + 16} ${middle}H${fork}`,
    ...(stations.length > 0 ? [span(fork), span(join)] : [`M${fork} ${middle}H${join}`]),
    ...stations.map((_, row) => `M${fork} ${level(row)}H${join}`),
    `M${join} ${middle}H${edge - 8}q8 0 8 8V${bottom - 8}q0 8-8 8H${users + 8}q-8 0-8-8V${middle + 18}`,
    `M${fork - 16} ${middle - 4}l5 4-5 4M${width / 2 + 5} ${bottom - 4}l-5 4 5 4`,
  ];
  const jobs = model.classes.reduce((sum, { population }) => sum + (population ?? 0), 0);
  const hasOpen = model.classes.some(({ population }) => population === undefined);
  const sources = [...(jobs > 0 || !hasOpen ? [counted(jobs, "job")] : []), ...(hasOpen ? ["arrivals"] : [])];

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
        <g>
          <path class="wire" d={wires.join("")} />
          <circle class="server" cx={users} cy={middle} r={16} />
          <path
            class="person"
            d={`M${users} ${middle - 8}a3.5 3.5 0 110 7 3.5 3.5 0 110-7m-7 16a7 6 0 0114 0`}
          />
        </g>
        {sources.map((text, line) => (
          <text
            class="quiet"
            x={users}
            y={middle - 24 - 14 * (sources.length - 1 - line)}
            text-anchor="middle"
          >
            {text}
          </text>
        ))}
        {stations.map((k, row) => (
          <Station answer={answer} index={k} left={fork} right={join} y={level(row)} />
        ))}
      </svg>
      {stations.length < model.stations.length && (
        <small>
          The {stations.length} busiest of {count(model.stations.length)} stations.
        </small>
      )}
    </>
  );
}

function Station(props: {
  answer: Answer;
  index: number;
  left: number;
  right: number;
  y: number;
}): JSX.Element {
  const { answer, index, left, right, y } = props;
  const { servers, copies = 1, speeds } = answer.model.stations[index] ?? {};
  const [busy, jobs] = [answer.utilization[index] ?? 0, answer.queue_length[index] ?? 0];
  const delay = servers === "infinite";
  const roomy = right - left > 330;
  const slots = roomy ? 8 : 5;
  const server = right - (roomy ? 150 : 52);
  const queue = server - RADIUS - 6 - slots * SLOT;

  const name = stationName(answer, index) + (copies > 1 ? ` ×${count(copies)}` : "");
  const room = Math.floor(((delay ? server - RADIUS : queue) - left - 12) / 6.6);
  const load = delay ? "delay" : `${Math.round(100 * busy)}%`;
  const mark = delay
    ? "∞"
    : speeds
      ? "~"
      : typeof servers === "number" && servers > 1
        ? servers < 100
          ? servers
          : "99+"
        : "";
  const classes = [
    "station",
    answer.bottlenecks.includes(index) && "bottleneck",
    chosenStations.value.includes(index) && "chosen",
  ];
  const press = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    inspect(index);
  };

  return (
    <g
      class={classes.filter(Boolean).join(" ")}
      role="button"
      tabindex={0}
      onClick={() => inspect(index)}
      onKeyDown={press}
    >
      <title>{`${name}: ${load}${delay ? "" : " busy"}, ${figure(jobs, 3)} jobs. Show its distribution.`}</title>
      <rect class="target" x={left + 3} y={y - 21} width={right - left - 6} height={ROW - 3} rx={6} />
      <text x={left + 10} y={y - 6}>
        {name.length > room ? `${name.slice(0, room - 1)}…` : name}
      </text>
      <g>
        {!delay && (
          <>
            <path class="server" d={`M${queue} ${y - 9}h${slots * SLOT + 2}v18H${queue}`} />
            {Array.from({ length: slots }, (_, slot) => (
              <rect
                class="job"
                x={queue + (slots - 1 - slot) * SLOT + 2}
                y={y - 6}
                width={SLOT - 2}
                height={12}
                opacity={Math.min(Math.max(jobs / copies - slot, 0), 1)}
              />
            ))}
          </>
        )}
        <circle class="server" cx={server} cy={y} r={RADIUS} />
        {!delay && (
          <circle
            class="load"
            cx={server}
            cy={y}
            r={RADIUS}
            pathLength={1}
            stroke-dasharray={`${busy} 1`}
            transform={`rotate(-90 ${server} ${y})`}
          />
        )}
      </g>
      <text class="quiet" x={server} y={y + 4} text-anchor="middle">
        {mark}
      </text>
      <text class="quiet figures" x={server + RADIUS + 6} y={y - 6}>
        {load}
        {roomy && `${delay ? "" : " busy"}, ${figure(jobs, 2)} jobs`}
      </text>
    </g>
  );
}
