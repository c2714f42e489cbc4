// The kinds of thing that can be added to a model, each with defaults that give an answer at once.

import type { JSX } from "preact";
import { Menu, MenuItem } from "../../../components";
import type { DraftStation } from "../../../state/draft";
import { draft, editModel } from "../../../state/model";
import { addStation } from "./changes";
import { addFork, addPool, forkable } from "./groups";
import { focusField } from "./parts";

interface Kind {
  title: string;
  about: string;
  /** The stem of its name, and its settings. */
  station: DraftStation;
  /** The field that asks for what matters most. */
  asks: (name: string) => string;
}

const KINDS: Kind[] = [
  {
    title: "Servers",
    about: "Cores, disks or agents behind one queue",
    station: { name: "station" },
    asks: (name) => `Servers of ${name}`,
  },
  {
    title: "Replicas",
    about: "Pods or machines that share the load",
    station: { name: "pods", servers: 2, replicas: 3 },
    asks: (name) => `Replicas of ${name}`,
  },
  {
    title: "Outside call",
    about: "It takes time, and none of your servers",
    station: { name: "call", servers: "infinite", variability: "0.1" },
    asks: (name) => `How much the time of ${name} varies`,
  },
];

function add({ station, asks }: Kind): void {
  editModel((model) => addStation(model, station));
  focusField(asks(draft.value.stations.at(-1)?.name ?? ""));
}

function pool(): void {
  editModel(addPool);
  focusField(`Size of ${draft.value.pools?.at(-1)?.name ?? ""}`);
}

function fork(): void {
  editModel(addFork);
  focusField(`Name of parallel calls ${draft.value.forks?.length ?? 0}`);
}

export function AddStation(): JSX.Element {
  return (
    <Menu push kind="quiet" small icon="add" text="Add station">
      {KINDS.map((kind) => (
        <MenuItem detail={kind.about} onSelect={() => add(kind)}>
          {kind.title}
        </MenuItem>
      ))}
      <MenuItem
        detail="Connections or threads that requests wait for"
        disabled={draft.value.stations.length === 0}
        onSelect={pool}
      >
        Pool
      </MenuItem>
      <MenuItem
        detail="Stations that a request calls at the same time"
        disabled={forkable(draft.value).length < 2}
        onSelect={fork}
      >
        Parallel calls
      </MenuItem>
    </Menu>
  );
}
