// A station in the diagram: a buffer with its waiting jobs, and its servers with a ring for their load.

import type { ComponentChildren, JSX } from "preact";
import { count, counted, figure } from "../../../../format";
import { stationName } from "../../names";
import { chosenStations, inspect } from "../../settings";
import type { Answer } from "../../solver";
import { playingJobs } from "./playing";

export const RADIUS = 12;
const SLOT = 7;
const LETTER = 6.6;

/** What the diagram says of a station. */
export interface Facts {
  name: string;
  /** "94%" or "delay". */
  load: string;
  busy: number;
  jobs: number;
  /** "3.2 jobs" on average, or "3 jobs" while the diagram plays. */
  crowd: string;
  /** At one copy. A delay has no buffer; nor has a speed curve, which shares itself among all its jobs. */
  waiting: number | undefined;
  isDelay: boolean;
  index: number;
  /** What its circle holds. */
  mark: string;
}

export function factsOf(answer: Answer, index: number): Facts {
  const { servers = 1, copies = 1, speeds } = answer.model.stations[index] ?? {};
  const utilization = answer.utilization[index] ?? 0;
  const now = playingJobs.value?.[index];
  const jobs = now ?? answer.queue_length[index] ?? 0;
  const busy = now === undefined ? utilization : Math.min(now / copies / (Number(servers) || 1), 1);
  const name = stationName(answer.model, index) + (copies > 1 ? ` ×${count(copies)}` : "");
  const crowd = now === undefined ? `${figure(jobs, 2)} jobs` : counted(now, "job");
  const facts = {
    index,
    name,
    busy,
    jobs,
    crowd,
    load: `${Math.round(100 * utilization)}%`,
    waiting: undefined,
    isDelay: false,
  };
  if (servers === "infinite") return { ...facts, load: "delay", isDelay: true, mark: "∞" };
  if (speeds) return { ...facts, mark: "~" };
  const mark = servers > 99 ? "99+" : servers > 1 ? String(servers) : "";
  return { ...facts, mark, waiting: Math.max(jobs / copies - busy * servers, 0) };
}

/** `text`, cut short if it is wider than `room` pixels. */
export function fitted(text: string, room: number): string {
  const letters = Math.floor(room / LETTER);
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

/** How far a station with this many slots reaches to the left of its circle's centre. */
export const reach = (slots: number): number => RADIUS + 6 + slots * SLOT;

/** Makes its children a button that shows the station's distribution. */
export function StationButton(props: {
  answer: Answer;
  index: number;
  children: ComponentChildren;
}): JSX.Element {
  const { answer, index } = props;
  const { name, load, jobs, waiting, isDelay } = factsOf(answer, index);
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
  const copies = answer.model.stations[index]?.copies ?? 1;
  const queue = waiting === undefined ? "" : `, ${(waiting * copies).toFixed(1)} of them waiting`;
  return (
    <g
      class={classes.filter(Boolean).join(" ")}
      role="button"
      tabindex={0}
      onClick={() => inspect(index)}
      onKeyDown={press}
    >
      <title>{`${name}: ${load}${isDelay ? "" : " busy"}, ${figure(jobs, 3)} jobs${queue}. Show its distribution.`}</title>
      {props.children}
    </g>
  );
}

/** The circle's centre is at `x`, `y`. */
export function StationShape({
  facts,
  x,
  y,
  slots,
}: {
  facts: Facts;
  x: number;
  y: number;
  slots: number;
}): JSX.Element {
  const { waiting, busy, isDelay, mark } = facts;
  const tail = x - reach(slots);
  return (
    <g data-place={facts.index}>
      {waiting !== undefined && (
        <>
          <path class="server" d={`M${tail} ${y - 9}h${slots * SLOT + 2}v18H${tail}`} />
          {Array.from({ length: slots }, (_, slot) => (
            <rect
              class="job"
              x={tail + (slots - 1 - slot) * SLOT + 2}
              y={y - 6}
              width={SLOT - 2}
              height={12}
              opacity={Math.min(Math.max(waiting - slot, 0), 1)}
            />
          ))}
        </>
      )}
      <circle class="server" cx={x} cy={y} r={RADIUS} />
      {!isDelay && (
        <circle
          class="load"
          cx={x}
          cy={y}
          r={RADIUS}
          pathLength={1}
          stroke-dasharray={`${busy} 1`}
          transform={`rotate(-90 ${x} ${y})`}
        />
      )}
      <text class="quiet" x={x} y={y + 4} text-anchor="middle">
        {mark}
      </text>
    </g>
  );
}
