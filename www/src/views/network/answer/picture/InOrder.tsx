// Without routing, the stations stand from left to right in the model's order, inside their pools and forks.

import type { JSX } from "preact";
import { count } from "../../../../format";
import { STATION_HEIGHT, Station } from "./Station";
import { Users } from "./Users";
import { type Scene, poolCaption } from "./scene";

const MOST_STATIONS = 24;
const USERS_WIDTH = 60;
const STATION_WIDTH = { least: 78, most: 160 };
/** What a pool's or a fork's frame adds to the width. */
const FRAME_WIDTH = 14;
const WIRE_Y = 36;

interface Group {
  index: number;
  /** Its stations, by branch. A pool has one. */
  branches: number[][];
}

interface Groups {
  pools: Group[];
  forks: Group[];
}

export function InOrder({ scene, width }: { scene: Scene; width: number }): JSX.Element {
  const { model, utilization, bottlenecks } = scene;
  const rank = (k: number): number => (bottlenecks.includes(k) ? 2 : Math.min(utilization[k] ?? 0, 1));
  const busiest = model.stations.map((_, k) => k).sort((a, b) => rank(b) - rank(a));
  const stations = busiest.slice(0, MOST_STATIONS).sort((a, b) => a - b);
  const shown = (names: string[]): number[] =>
    names.flatMap((name) => stations.filter((k) => model.stations[k]?.name === name));
  const groups: Groups = {
    // Outer pools first.
    pools: (model.pools ?? [])
      .map((pool, index) => ({ index, branches: [shown(pool.stations)] }))
      .sort((a, b) => b.branches.flat().length - a.branches.flat().length),
    forks: (model.forks ?? []).map((fork, index) => ({ index, branches: fork.branches.map(shown) })),
  };
  const free = width - USERS_WIDTH - FRAME_WIDTH * (groups.pools.length + groups.forks.length);
  const room = Math.min(
    Math.max(Math.floor(free / stations.length), STATION_WIDTH.least),
    STATION_WIDTH.most,
  );

  const line = (remaining: number[], { pools, forks }: Groups): JSX.Element[] => {
    const [first, ...rest] = remaining;
    if (first === undefined) return [];
    const has = (group: Group, k: number): boolean => group.branches.flat().includes(k);
    const fork = forks.find((group) => has(group, first));
    const pool = pools.find((group) => (fork?.branches.flat() ?? [first]).every((k) => has(group, k)));
    if (pool) {
      const end = remaining.findIndex((k) => !has(pool, k));
      const inside = end < 0 ? remaining : remaining.slice(0, end);
      const frame = (
        <div class={scene.fullPools.includes(pool.index) ? "pool bottleneck" : "pool"}>
          <div class="line">{line(inside, { forks, pools: pools.filter((other) => other !== pool) })}</div>
          <small>{poolCaption(scene, pool.index)}</small>
        </div>
      );
      return [frame, ...line(remaining.slice(inside.length), { pools, forks })];
    }
    if (fork) {
      const inner = { pools, forks: forks.filter((other) => other !== fork) };
      const frame = (
        <div class="fork">
          {fork.branches.map((branch) => (
            <div class="line">{line(branch, inner)}</div>
          ))}
          <small>{model.forks?.[fork.index]?.name}: all at once</small>
        </div>
      );
      const after = rest.filter((k) => !has(fork, k));
      return [frame, ...line(after, { pools, forks })];
    }
    const station = (
      <svg width={room} height={STATION_HEIGHT}>
        <path class="wire" d={`M0 ${WIRE_Y}H${room}M3 ${WIRE_Y - 4}l5 4-5 4`} />
        <Station scene={scene} index={first} x={room / 2 + 3} y={WIRE_Y} room={room - 6} />
      </svg>
    );
    return [station, ...line(rest, { pools, forks })];
  };

  return (
    <>
      <div class="picture line" role="group" aria-label="Stations">
        <svg width={USERS_WIDTH} height={STATION_HEIGHT}>
          <path class="wire" d={`M${USERS_WIDTH / 2} ${WIRE_Y}H${USERS_WIDTH}`} />
          <Users model={model} x={USERS_WIDTH / 2} y={WIRE_Y} />
        </svg>
        {line(stations, groups)}
      </div>
      {(stations.length < model.stations.length || model.classes[0]?.routing) && (
        <small>
          The {stations.length} busiest of {count(model.stations.length)} stations
          {model.classes[0]?.routing && ", without the routing"}.
        </small>
      )}
    </>
  );
}
