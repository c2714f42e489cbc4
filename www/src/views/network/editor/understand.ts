// Cells that take a unit.

import { library } from "../../../engine/library";
import { attempt } from "../../../engine/failure";
import type { FieldKind } from "../../../engine/types";
import { sentence } from "../../../format";
import { draft } from "../../../state/model";
import { announce } from "../../../state/notices";

/** From `200 ms` or `65%` to the model's plain number. Other text stays, for the model's check to mark. */
export function understand(kind: FieldKind): (text: string) => string {
  return (text) => {
    const { value, problem } = attempt(() => library.read_field(text, kind, draft.peek().time_unit));
    if (problem?.place.key === "time_unit") announce(sentence(`${problem.reason}, under Settings`));
    return value ?? text;
  };
}
