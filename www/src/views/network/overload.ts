// A model with more load than it can carry. That is an answer, and no mistake.

import { computed } from "@preact/signals";
import type { Model, Saturation } from "../../engine/types";
import { count, percent, sentence } from "../../format";
import { soundModel } from "../../state/model";
import { loaded } from "./load";
import { stationName } from "./names";
import { problem } from "./solver";

export interface Overload extends Saturation {
  /** As typed, and so at today's load. */
  model: Model;
  /** Of what is full. */
  name: string;
  station?: number;
  pool?: number;
  /** What would mend it, in a sentence. */
  remedy: string;
}

export const overload = computed((): Overload | undefined => {
  const { saturation, message = "" } = loaded.value.problem ?? problem.value ?? {};
  const model = soundModel.value?.model;
  if (!saturation || !model) return undefined;
  const { resource, utilization } = saturation;
  const name =
    "station" in resource ? stationName(model, resource.station) : (model.pools?.[resource.pool]?.name ?? "");
  const full = { ...saturation, ...resource, model, name };
  // A simulation knows no utilization, but says what it saw.
  return { ...full, remedy: typeof utilization === "number" ? remedy(full, utilization) : sentence(message) };
});

/** What there could be more of, and how many there are. */
function units({
  model,
  station,
  pool,
}: Omit<Overload, "remedy">): [noun: string, present: number] | undefined {
  if (pool !== undefined) return ["places", model.pools?.[pool]?.size ?? 1];
  const { replicas, servers = 1, speeds } = model.stations[station ?? 0] ?? {};
  if (replicas) return ["replicas", replicas];
  return speeds || servers === "infinite" ? undefined : ["servers", servers];
}

function remedy(full: Omit<Overload, "remedy">, utilization: number): string {
  const less = `under ${percent(Math.floor(100 / utilization) / 100, 0)} of this load`;
  const [noun, present] = units(full) ?? [];
  if (!noun || !present) return `Its queue grows without end. It keeps up only with ${less}.`;
  // Exactly 100% busy is still too much, so a product that rounding left just short of a whole number counts as that.
  const least = Math.floor(present * utilization * (1 + 1e-12)) + 1;
  return `Its queue grows without end. Just to keep up, it needs at least ${count(least)} ${noun}, up from ${count(present)}, or ${less}.`;
}
