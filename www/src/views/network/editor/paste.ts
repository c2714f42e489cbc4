// Blocks pasted from a spreadsheet. The library says what they mean, and the model grows to hold them.

import { library, libraryLoaded } from "../../../engine/library";
import { Failure } from "../../../engine/failure";
import type { Destination, Pasted, Seat } from "../../../engine/types";
import { sentence } from "../../../format";
import type { Cell, Draft, DraftClass, DraftStation } from "../../../state/draft";
import { editModel } from "../../../state/model";
import { announce } from "../../../state/notices";
import { asDraft } from "../files";
import { openIfMeasuredTable } from "../measuring";
import { type WorkKey, addClass, addStation, entryOf, setOpen, setRoute, setWork } from "./changes";
import { removeMember, renameMember } from "./groups";

/**
 * Lets `place` change the model, as one step to undo, and shows the sentences that it returns.
 * If `isTaken`, the text has gone elsewhere.
 */
async function paste(place: (model: Draft) => string[], isTaken?: () => boolean): Promise<void> {
  try {
    await libraryLoaded();
    if (isTaken?.()) return;
    editModel((model) => announce(place(model).join(" ")));
  } catch (thrown) {
    announce(`Nothing was pasted. ${sentence(Failure.from(thrown).message)}`);
  }
}

const names = (items: { name: string }[]): string[] => items.map(({ name }) => name);

type PastedCell = Pick<Destination, "class" | "station" | "key" | "columns"> & { work?: WorkKey };

/** A paste into a cell of the classes' or the stations' table. */
export function pasteTable(text: string, cell: PastedCell): void {
  const place = (model: Draft): string[] => {
    const work = cell.work ?? (entryOf(model) === "demands" ? "demands" : "service_times");
    const pasted = library.paste_table(text, {
      ...cell,
      work,
      classes: names(model.classes),
      stations: names(model.stations),
      time_unit: model.time_unit,
    });
    if (pasted.is_whole) replace(model, asDraft(pasted.model));
    else merge(model, pasted, work);
    return pasted.notes;
  };
  void paste(place, () => openIfMeasuredTable(text));
}

function replace(model: Draft, { classes, stations, time_unit = model.time_unit }: Draft): void {
  // The saved what-ifs count on the classes and stations that they were written for.
  const outline = (own: Draft): string => JSON.stringify([names(own.classes), names(own.stations)]);
  if (outline(model) !== outline({ classes, stations })) model.what_if = undefined;
  const kept = names(stations);
  for (const name of names(model.stations).filter((name) => !kept.includes(name))) removeMember(model, name);
  Object.assign(model, { classes, stations, time_unit });
}

/** The class or station of a seat, which is added if need be. */
function seated<T extends { name: string }>(items: T[], seat: Seat | undefined, add: () => void): T {
  const index = seat?.index ?? 0;
  let item;
  while (!(item = items[index])) add();
  item.name = seat?.name ?? item.name;
  return item;
}

function merge(model: Draft, pasted: Pasted, work: WorkKey): void {
  const block = asDraft(pasted.model);
  block.classes.forEach((given, r) => {
    mergeClass(
      seated(model.classes, pasted.classes[r], () => addClass(model)),
      given,
    );
  });
  const set = (k: number, r: number, cell: Cell): void =>
    setWork(model, pasted.stations[k]?.index ?? 0, work, pasted.classes[r]?.index ?? 0, cell);
  block.stations.forEach((given, k) => {
    const before = model.stations[pasted.stations[k]?.index ?? 0]?.name;
    const station = seated(model.stations, pasted.stations[k], () => addStation(model));
    if (before !== undefined) renameMember(model, before, station.name);
    mergeStation(station, given, pasted.keys);
    given.demands?.forEach((cell, r) => set(k, r, cell));
  });
  for (const [k, r] of pasted.gaps) set(k, r, "");
}

function mergeClass(jobClass: DraftClass, given: DraftClass): void {
  const open = given.arrival_rate !== undefined;
  const hasLoad = open || given.population !== undefined;
  if (hasLoad && open !== (jobClass.arrival_rate !== undefined)) setOpen(jobClass, open);
  Object.assign(jobClass, given, { name: jobClass.name });
}

/** An empty cell under a heading such as Servers stands for the default. */
function mergeStation(station: DraftStation, given: DraftStation, keys: string[]): void {
  if (given.servers !== undefined) station.speeds = undefined;
  if (given.speeds) station.servers = undefined;
  for (const key of keys.filter((key) => key in station || key in given)) {
    Object.assign(station, { [key]: given[key as keyof DraftStation] });
  }
}

/** A paste into the routing of class `r`, at the row `from` and the column `to`. */
export function pasteRouting(text: string, r: number, from: number, to: number): void {
  void paste((model) => {
    const { routes, notes } = library.paste_routing(text, names(model.stations), from, to);
    for (const route of routes) setRoute(model, r, route.from, route.to, route.probability);
    return notes;
  });
}
