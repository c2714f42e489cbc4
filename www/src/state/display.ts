// The page on a projector, or in another page's frame. The mode is in the address's query, since it belongs
// to a window and not to the work.

import { signal } from "@preact/signals";
import { attempt } from "../engine/failure";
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
  const address = new URL(location.href);
  address.searchParams.delete("display");
  attempt(() => history.replaceState(null, "", address));
}
