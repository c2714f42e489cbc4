// The jobs that are on their way from one place of the diagram to another.

import type { JSX } from "preact";
import type { Move } from "../../engine/types";

interface Point {
  x: number;
  y: number;
}

interface TravellersProps {
  moves: Move[];
  now: number;
  /** A job sets out this long before its move, and arrives as long after it. */
  span: number;
  /** It holds the picture, whose places are marked with `data-place`. */
  stage: HTMLElement;
}

export function Travellers({ moves, now, span, stage }: TravellersProps): JSX.Element {
  const origin = stage.getBoundingClientRect();
  /** The left or right end of a place, if it is in the picture. */
  const endOf = (station: number | null | undefined, side: "left" | "right"): Point | undefined => {
    const box = stage.querySelector(`[data-place="${station ?? "users"}"]`)?.getBoundingClientRect();
    return box && { x: box[side] - origin.left, y: box.top + box.height / 2 - origin.top };
  };
  const dot = (move: Move): JSX.Element | null => {
    const from = endOf(move.from, "right");
    const isLeaving = typeof move.to !== "number";
    const to = isLeaving ? from && { x: from.x + 48, y: from.y } : endOf(move.to, "left");
    if (!from || !to) return null;
    const part = (now - move.time + span) / (2 * span);
    const eased = part * part * (3 - 2 * part);
    return (
      <circle
        cx={from.x + (to.x - from.x) * eased}
        cy={from.y + (to.y - from.y) * eased}
        r={5}
        class={move.lost ? "lost" : undefined}
        style={{ color: `var(--series-${move.class % 8})` }}
        opacity={isLeaving ? 1 - eased : 1}
      />
    );
  };
  return (
    <svg class="travellers" aria-hidden="true">
      {moves.map(dot)}
    </svg>
  );
}
