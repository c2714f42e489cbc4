import type { JSX } from "preact";
import type { Model } from "../../../../engine/types";
import { counted } from "../../../../format";

export const USERS_RADIUS = 16;

/** Whether any job comes back for more. The requests of open classes leave. */
export const hasClosedClass = (model: Model): boolean =>
  model.classes.some(({ population }) => population !== undefined);

/** Where requests start. */
export function Users({ model, x, y }: { model: Model; x: number; y: number }): JSX.Element {
  const jobs = model.classes.reduce((sum, { population }) => sum + (population ?? 0), 0);
  const hasOpen = model.classes.some(({ population }) => population === undefined);
  const lines = [...(jobs > 0 || !hasOpen ? [counted(jobs, "job")] : []), ...(hasOpen ? ["arrivals"] : [])];
  return (
    <g>
      <circle class="server" data-place="users" cx={x} cy={y} r={USERS_RADIUS} />
      <path class="person" d={`M${x} ${y - 8}a3.5 3.5 0 110 7 3.5 3.5 0 110-7m-7 16a7 6 0 0114 0`} />
      {lines.map((text, line) => (
        <text class="quiet" x={x} y={y - 24 - 14 * (lines.length - 1 - line)} text-anchor="middle">
          {text}
        </text>
      ))}
    </g>
  );
}
