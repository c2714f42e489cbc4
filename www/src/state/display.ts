// The page on a projector, or in another page's frame. The mode is in the address's query.

import { signal } from "@preact/signals";
import { setQuery } from "./link";
import { linkState } from "./store";

export type Display = "present" | "embed";

const asked = new URLSearchParams(location.search).get("display");

export const display = signal<Display | undefined>(
  asked === "present" || asked === "embed" ? asked : undefined,
);

/** Either mode folds the editor away, until it is asked for. */
export const unfolded = signal(false);

/** The title of the plot that either mode puts first. */
export const front = linkState("front", { plot: "" });

export function leaveDisplay(): void {
  display.value = undefined;
  setQuery("display");
}
