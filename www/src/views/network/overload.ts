// A model with more load than it can carry. That is an answer, and no mistake.

import { computed } from "@preact/signals";
import type { Model, Saturation } from "../../engine/types";
import { count, percent, sentence, spoken } from "../../format";
import { soundModel } from "../../state/model";
import { loaded } from "./load";
import { stationName } from "./names";
import { problem } from "./solver";

/** More would not fit a sentence. */
const MOST_NAMED = 5;

/** A station or a pool that cannot keep up. */
interface Full extends Saturation {
  name: string;
  station?: number;
  pool?: number;
}

export interface Overload {
  /** As typed, and so at today's load. */
  model: Model;
  /** The most overloaded comes first. */
  full: [Full, ...Full[]];
  /** What would mend it, in sentences. */
  remedy: string;
}

function named(model: Model, saturation: Saturation): Full {
  const { resource } = saturation;
  const name =
    "station" in resource ? stationName(model, resource.station) : (model.pools?.[resource.pool]?.name ?? "");
  return { ...saturation, ...resource, name };
}

export const overload = computed((): Overload | undefined => {
  const { saturation, alsoSaturated = [], message = "" } = loaded.value.problem ?? problem.value ?? {};
  const model = soundModel.value?.model;
  if (!saturation || !model) return undefined;
  const first = named(model, saturation);
  // A simulation knows no utilization, but says what it saw.
  if (typeof first.utilization !== "number") return { model, full: [first], remedy: sentence(message) };
  const full: Overload["full"] = [first, ...alsoSaturated.map((other) => named(model, other))];
  full.sort((a, b) => (b.utilization ?? 0) - (a.utilization ?? 0));
  return { model, full, remedy: remedy(model, full) };
});

/** "8 replicas of pods (up from 3)", unless there is nothing to count. */
function least(model: Model, { name, station, pool, utilization }: Full): string {
  const { replicas, servers, speeds } = model.stations[station ?? -1] ?? {};
  let [units, present] = ["servers at", Number(servers ?? 1)];
  if (pool !== undefined) [units, present] = ["places in", model.pools?.[pool]?.size ?? 1];
  else if (replicas) [units, present] = ["replicas of", replicas];
  else if (speeds) return `more speed at ${name}`;
  // Exactly 100% busy is still too much, so a product that rounding left just short of a whole number counts as that.
  const needed = Math.floor(present * (utilization ?? 1) * (1 + 1e-12)) + 1;
  return `${count(needed)} ${units} ${name} (up from ${count(present)})`;
}

function remedy(model: Model, full: Overload["full"]): string {
  const share = 1 / (full[0].utilization ?? 1);
  const less = share < 0.1 ? `${spoken(100 * share)}%` : percent(Math.floor(100 * share) / 100, 0);
  const needs = new Intl.ListFormat("en").format(full.slice(0, MOST_NAMED).map((one) => least(model, one)));
  return `The queue grows without end. Just to keep up takes at least ${needs}, or under ${less} of this load.`;
}
