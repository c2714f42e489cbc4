// The Network view's slices of the link.

import { computed } from "@preact/signals";
import type { Method } from "../../engine/types";
import { draft } from "../../state/model";
import { linkState } from "../../state/store";

/** What each method is, in a few words. */
export const METHODS: Record<Method, string> = {
  auto: "the quickest exact method that fits",
  quick: "the quickest with 8 digits",
  contour: "8 digits, for many users and servers",
  cubature: "8 digits, for many classes",
  vertex: "exact, for many jobs",
  convolution: "exact, for few jobs",
  lbanc: "exact, unnormalized mean values",
  recal: "exact, by chain",
  mom: "exact, Method of Moments",
  "mom-modular": "exact, parallel Method of Moments",
  comom: "exact, class-oriented moments",
  mva: "floating point, mean values",
  dac: "floating point, distributions",
  schweitzer: "approximate, quickest",
  linearizer: "approximate, closer",
  simulation: "approximate, with margins",
};

export const settings = linkState("network", { method: "auto", tab: "overview", stations: [] as unknown[] });

export const method = computed((): Method => {
  const { method } = settings.value;
  return Object.hasOwn(METHODS, method) ? (method as Method) : "auto";
});

/** The indices of up to two stations that the user chose, in the diagram or under Distributions. */
export const chosenStations = computed((): number[] => {
  const exists = (k: unknown): k is number => typeof k === "number" && k in draft.value.stations;
  return [...new Set(settings.value.stations.filter(exists))].slice(0, 2);
});

/** Shows a station's distribution. */
export function inspect(station: number): void {
  settings.show({ tab: "distribution", stations: [station] });
}
