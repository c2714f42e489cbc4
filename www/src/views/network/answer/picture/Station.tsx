// A station in the diagram: a buffer with its waiting requests, and its servers with a ring for their load.

import type { JSX } from "preact";
import { count, figure } from "../../../../format";
import { display } from "../../../../state/display";
import { inkOf } from "../../colors";
import { instances as instancesOf, stationName } from "../../names";
import { chosenStations, inspect } from "../../settings";
import { playingJobs } from "./playing";
import type { Scene } from "./scene";

const RADIUS = 12;
const SLOTS = 4;
const SLOT = 7;
const LETTER = 6.4;
/** From the buffer's open end to the far side of the circle. */
export const BODY = SLOTS * SLOT + 6 + 2 * RADIUS;
export const STATION_HEIGHT = 70;

/** What the diagram says of a station. */
interface Facts {
  name: string;
  /** "94% busy", or for an outside call "3.2 at once". */
  load: string;
  /** The share of the ring that is drawn. */
  busy: number;
  /** At one copy. An outside call has no buffer; nor has a speed curve, which shares itself among all. */
  waiting: number | undefined;
  /** What its circle holds. */
  mark: string;
  instances: number;
}

function factsOf({ model, utilization, queue_length }: Scene, index: number): Facts {
  const { servers = 1, speeds } = model.stations[index] ?? {};
  const instances = instancesOf(model, index);
  const mean = utilization[index];
  const now = playingJobs.value?.[index];
  const jobs = (now ?? queue_length[index] ?? 0) / instances;
  const busy = Math.min(now === undefined ? (mean ?? 0) : jobs / (Number(servers) || 1), 1);
  const name = stationName(model, index) + (instances > 1 ? ` ×${count(instances)}` : "");
  const share =
    servers === "infinite" ? `${figure(mean, 2)} at once` : `${Math.round(100 * (mean ?? 0))}% busy`;
  const load = now === undefined ? (mean === undefined ? "" : share) : `${count(now)} here`;
  const facts = { name, load, busy, instances, waiting: undefined };
  if (servers === "infinite") return { ...facts, busy: 1, mark: "∞" };
  if (speeds) return { ...facts, mark: "~" };
  const mark = servers > 99 ? "99+" : servers > 1 ? String(servers) : "";
  return { ...facts, mark, waiting: Math.max(jobs - busy * servers, 0) };
}

/** `text`, cut short if it is wider than `room` pixels. */
function fitted(text: string, room: number): string {
  const letters = Math.floor(room / LETTER);
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

/** Where the editor is folded away, the diagram gives each class's work. */
function workOf({ model }: Scene, index: number): string | undefined {
  const { demands, service_times } = model.stations[index] ?? {};
  return display.value && `${(demands ?? service_times ?? []).join(", ")} ${model.time_unit ?? ""}`;
}

interface StationProps {
  scene: Scene;
  index: number;
  /** Its middle, the height of its wire, and its width. */
  x: number;
  y: number;
  room: number;
}

/** A button that shows the station's distribution. */
export function Station({ scene, index, x, y, room }: StationProps): JSX.Element {
  const facts = factsOf(scene, index);
  const work = workOf(scene, index);
  const jobs = scene.queue_length[index];
  const classes = [
    "station",
    scene.bottlenecks.includes(index) && "bottleneck",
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
      style={inkOf(index)}
      role="button"
      tabindex={0}
      onClick={() => inspect(index)}
      onKeyDown={press}
    >
      <title>{`${facts.name}: ${facts.load}${jobs === undefined ? "" : `, ${figure(jobs, 3)} requests on average`}. Show its distribution.`}</title>
      <rect class="target" x={x - room / 2} y={y - 33} width={room} height={STATION_HEIGHT - 3} rx={6} />
      <text x={x} y={y - 20} text-anchor="middle">
        {fitted(facts.name, room)}
      </text>
      <g data-place={index}>
        <Shape facts={facts} x={facts.waiting === undefined ? x : x + BODY / 2 - RADIUS} y={y} />
      </g>
      <text class="quiet" x={x} y={y + 28} text-anchor="middle">
        {facts.load}
      </text>
      {work && (
        <text class="quiet" x={x} y={y + 42} text-anchor="middle">
          {fitted(work, room)}
        </text>
      )}
    </g>
  );
}

/** The circle's centre is at `x`, `y`. */
function Shape({ facts, x, y }: { facts: Facts; x: number; y: number }): JSX.Element {
  const { waiting, busy, mark, instances } = facts;
  const tail = x + RADIUS - BODY;
  return (
    <>
      {waiting !== undefined && (
        <>
          <path class="server" d={`M${tail} ${y - 9}h${SLOTS * SLOT + 2}v18H${tail}`} />
          {Array.from({ length: SLOTS }, (_, slot) => (
            <rect
              class="job"
              x={tail + (SLOTS - 1 - slot) * SLOT + 2}
              y={y - 6}
              width={SLOT - 2}
              height={12}
              opacity={Math.min(Math.max(waiting - slot, 0), 1)}
            />
          ))}
        </>
      )}
      {instances > 1 && <circle class="server" cx={x + 4} cy={y - 4} r={RADIUS} />}
      <circle class="server" cx={x} cy={y} r={RADIUS} />
      <circle
        class={mark === "∞" ? "load thin" : "load"}
        cx={x}
        cy={y}
        r={RADIUS}
        pathLength={1}
        stroke-dasharray={`${busy} 1`}
        transform={`rotate(-90 ${x} ${y})`}
      />
      <text class="quiet" x={x} y={y + 4} text-anchor="middle">
        {mark}
      </text>
    </>
  );
}
