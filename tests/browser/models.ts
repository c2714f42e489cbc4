// Models for the tests.

import type { Draft } from "../../www/src/state/draft";

/** Two jobs on demands 1 and 2: G = 1 + 2 + 4 = 7, and the throughput is 3/7. */
export const TINY: Draft = {
  name: "Tiny",
  classes: [{ name: "users", population: 2 }],
  stations: [
    { name: "cpu", demands: [1] },
    { name: "disk", demands: [2] },
  ],
};

/** `size` classes on as many stations, with no two demands alike. */
export function square(size: number, population: number): Draft {
  const indices = Array.from({ length: size }, (_, index) => index);
  return {
    classes: indices.map((r) => ({ name: `c${r}`, population })),
    stations: indices.map((k) => ({
      name: `s${k}`,
      demands: indices.map((r) => 1 + ((7 + k * size + r) ** 3 % 97)),
    })),
  };
}

/** Minutes of work for `vertex` on any machine, in little memory. */
export const LONG = square(7, 4000);
