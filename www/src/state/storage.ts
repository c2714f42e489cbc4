// The browser's storage may be full, forbidden or tampered with, and the page works without it.

import { attempt } from "../engine/failure";

const PREFIX = "exaq:1:";

type Area = "localStorage" | "sessionStorage";

export function load(key: string, area: Area = "localStorage"): unknown {
  return attempt((): unknown => JSON.parse(window[area].getItem(PREFIX + key) ?? "null")).value;
}

/** Returns whether the value is stored. */
export function store(key: string, value: unknown, area: Area = "localStorage"): boolean {
  return !attempt(() => window[area].setItem(PREFIX + key, JSON.stringify(value))).problem;
}
