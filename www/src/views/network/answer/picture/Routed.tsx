// The stations from left to right, in the order of the routing. A way to the next column is a curve; any
// other runs along a lane below the stations.

import type { JSX } from "preact";
import { isClosed } from "../../load";
import { stationName } from "../../names";
import { BODY, Station } from "./Station";
import { USERS_RADIUS, Users } from "./Users";
import { type Route, columnsOf, routesOf } from "./routes";
import { type Scene, poolCaption } from "./scene";

export const MOST_ROUTED = 16;
/** With more lanes, the ways to one place share theirs, and go without labels. */
const MOST_LANES = 8;
const USERS = 34;
const NARROWEST_COLUMN = 118;
const ROW = 70;
const LANE = 15;
const MARGIN = 30;

/** Where wires reach a place and leave it. */
interface Spot {
  column: number;
  row: number;
  entry: number;
  exit: number;
  y: number;
}

interface Wire {
  route: Route;
  path: string;
  /** Where its label is centred, if it can have one. */
  label?: { x: number; y: number };
}

export function Routed({ scene, width: room }: { scene: Scene; width: number }): JSX.Element {
  const { model } = scene;
  const routes = routesOf(model);
  const columns = columnsOf(model.stations.length + 1, routes);
  const steps = Math.max(columns.length - 1, 1);
  const pitch = Math.max((room - USERS - USERS_RADIUS - MARGIN) / steps, NARROWEST_COLUMN);
  const width = Math.round(USERS + USERS_RADIUS + pitch * steps + MARGIN);
  const rows = Math.max(...columns.map((column) => column.length));
  const spots = spotsOf(columns, pitch, rows);
  const wayOut = model.classes.some(isClosed) ? undefined : width - 2;
  const { wires, height } = wiresOf(routes, spots, 22 + ROW * rows, wayOut);
  const name = (place: number, outside: string): string => (place ? stationName(model, place - 1) : outside);
  return (
    <div class="scroller">
      <svg class="picture routed" width={width} height={height} role="group" aria-label="Stations">
        {wires.map(({ route, path }) => (
          <path class="wire" d={path}>
            <title>{`${name(route.from, "start")} → ${name(route.to, "end")}`}</title>
          </path>
        ))}
        {wires.map(
          ({ route, label }) =>
            label &&
            route.label && (
              <text class="quiet chance" {...label} text-anchor="middle">
                {route.label}
              </text>
            ),
        )}
        {spots.map((spot, place) =>
          place === 0 ? (
            <Users model={model} x={USERS} y={spot.y} />
          ) : (
            <>
              <path class="wire" d={`M${spot.entry} ${spot.y}H${spot.exit}`} />
              <Station
                scene={scene}
                index={place - 1}
                x={(spot.entry + spot.exit) / 2}
                y={spot.y}
                room={Math.min(pitch - 20, BODY + 2 * MARGIN)}
              />
            </>
          ),
        )}
      </svg>
      {model.pools?.map((pool, index) => (
        <small class="pool">
          {poolCaption(scene, index)}, around {pool.stations.join(", ")}
        </small>
      ))}
      {model.forks?.map(({ name, branches }) => (
        <small class="fork">
          {name}: {branches.map((branch) => branch.join(" → ")).join(" and ")}, all at once
        </small>
      ))}
    </div>
  );
}

function spotsOf(columns: number[][], pitch: number, rows: number): Spot[] {
  const spots: Spot[] = [];
  columns.forEach((places, column) => {
    const exit = USERS + USERS_RADIUS + pitch * column;
    places.forEach((place, row) => {
      const y = 50 + ROW * (row + (rows - places.length) / 2);
      spots[place] = { column, row, exit, entry: exit - BODY, y };
    });
  });
  return spots;
}

const arrow = (x: number, y: number): string => `M${x - 6} ${y - 4}l5 4-5 4`;

/** Lanes start at the height `top`. Requests end at their users, or leave the picture at `wayOut`. */
function wiresOf(
  routes: Route[],
  spots: Spot[],
  top: number,
  wayOut?: number,
): { wires: Wire[]; height: number } {
  const isStep = ({ from, to }: Route): boolean => spots[to]?.column === (spots[from]?.column ?? 0) + 1;
  const detours = routes.filter((route) => !isStep(route)).sort((a, b) => b.to - a.to);
  const own = ({ from, to, label }: Route): string => (label ? `${from} ${to}` : `${to}`);
  const isCrowded = new Set(detours.map(own)).size > MOST_LANES;
  const laneKey = isCrowded ? ({ to }: Route): string => `${to}` : own;
  const lanes = [...new Set(detours.map(laneKey))];

  const wires: Wire[] = [];
  for (const route of routes) {
    const from = spots[route.from];
    const to = spots[route.to];
    if (!from || !to) continue;
    if (isStep(route)) {
      const middle = (from.exit + to.entry) / 2;
      const path = `M${from.exit} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.entry - 6} ${to.y}h5`;
      const label = { x: middle + 4, y: 0.35 * from.y + 0.65 * to.y + (from.y === to.y ? -5 : 4) };
      wires.push({ route, path: path + arrow(to.entry, to.y), label: isCrowded ? undefined : label });
    } else {
      const lane = lanes.indexOf(laneKey(route));
      const level = top + LANE * lane + 6;
      const down = from.exit + 14 + 4 * (lane % 4);
      const path = detour(from, down, level, route.to === 0 ? wayOut : undefined, to);
      const leftward = to.column <= from.column && (route.to > 0 || wayOut === undefined);
      const label = { x: leftward ? down - 28 : down - 15, y: level + 4 };
      wires.push({ route, path, label: isCrowded ? undefined : label });
    }
  }
  return { wires, height: top + LANE * lanes.length + 4 };
}

/** Down at `down`, along the lane at `level`, and up to `to`; or out of the picture at `wayOut`. */
function detour(from: Spot, down: number, level: number, wayOut: number | undefined, to: Spot): string {
  const descent = `M${from.exit} ${from.y}H${down - 5}q5 0 5 5V${level - 5}`;
  if (wayOut !== undefined) return `${descent}q0 5 5 5H${wayOut}${arrow(wayOut + 1, level)}`;
  const up = to.column === 0 ? USERS : to.entry - 14 - 4 * (to.row % 3);
  const side = up < down ? -5 : 5;
  const along = `q0 5 ${side} 5H${up - side}q${side} 0 ${side}-5`;
  const ascent =
    to.column === 0
      ? `V${to.y + USERS_RADIUS + 2}m-4 5l4-5 4 5`
      : `V${to.y + 5}q0-5 5-5H${to.entry - 1}${arrow(to.entry, to.y)}`;
  return descent + along + ascent;
}
