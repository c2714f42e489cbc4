// The browser's storage may be full, forbidden or tampered with, and the page works without it.

import { attempt } from "../engine/failure";

const PREFIX = "exaq:1:";

export function load(key: string): unknown {
  return attempt((): unknown => JSON.parse(localStorage.getItem(PREFIX + key) ?? "null")).value;
}

/** Returns whether the value is stored. */
export function store(key: string, value: unknown): boolean {
  return !attempt(() => localStorage.setItem(PREFIX + key, JSON.stringify(value))).problem;
}
