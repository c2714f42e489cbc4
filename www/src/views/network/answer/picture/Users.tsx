import type { JSX } from "preact";
import type { Model } from "../../../../engine/types";
import { isClosed } from "../../load";

export const USERS_RADIUS = 16;

/** Where requests start. */
export function Users({ model, x, y }: { model: Model; x: number; y: number }): JSX.Element {
  return (
    <g>
      <circle class="server" data-place="users" cx={x} cy={y} r={USERS_RADIUS} />
      <path class="person" d={`M${x} ${y - 8}a3.5 3.5 0 110 7 3.5 3.5 0 110-7m-7 16a7 6 0 0114 0`} />
      <text class="quiet" x={x} y={y - 22} text-anchor="middle">
        {model.classes.some(isClosed) ? "users" : "arrivals"}
      </text>
    </g>
  );
}
