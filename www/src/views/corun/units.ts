// Cells are shown in ms and in percent, and stored in ns and as shares. Only their exponents change.

import { computed } from "@preact/signals";
import type { Cell } from "../../state/draft";
import { slice } from "./scenario";

/** Each unit is this power of ten of a ns. */
export const UNITS = { ns: 0, µs: 3, ms: 6, s: 9 } as const;
export const PERCENT = -2;

export const unit = computed((): keyof typeof UNITS =>
  Object.hasOwn(UNITS, slice.value.unit) ? (slice.value.unit as keyof typeof UNITS) : "ms",
);

/** `cell` times 10 to the `power`. What is no number stays as it is, for the library to name. */
export function shifted(cell: Cell | undefined, power: number): string {
  const text = String(cell ?? "");
  const [, digits, exponent = "0", divisor] =
    /^\s*([-+−]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d+))?\s*(\/.*)?$/i.exec(text) ?? [];
  if (digits === undefined || power === 0) return text;
  const total = Number(exponent) + power;
  const spelled = total === 0 ? digits : `${digits}e${total}`;
  // A double holds 15 digits, and spells them more plainly.
  const plain = Number(spelled);
  const isSafe = digits.length <= 15 && Math.abs(total) < 200 && Number.isFinite(plain);
  return `${isSafe ? plain : spelled}${divisor ?? ""}`;
}
