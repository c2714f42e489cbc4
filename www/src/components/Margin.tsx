import type { JSX } from "preact";
import { figure } from "../format";

/** A margin under this part of its figure does not reach the last of four digits. */
const INVISIBLE = 2e-5;

/** Rounded up, so that it never reads smaller than it is. */
function roundedUp(margin: number): string {
  const unit = 10 ** (Math.floor(Math.log10(margin)) - 1);
  return figure(Math.ceil(margin / unit) * unit, 2);
}

interface MarginProps {
  /** The figure that it stands beside. */
  of: number | null | undefined;
  margin: number | null | undefined;
  /** The figure is a share, shown as a percentage. */
  share?: boolean;
}

/** The 95% margin of a simulated figure; nothing for any other. */
export function Margin({ of, margin, share }: MarginProps): JSX.Element | null {
  if (typeof of !== "number" || !margin || margin < INVISIBLE * of) return null;
  return (
    <span class="margin" title="The true value is this close, 95 times in 100">
      {" ± "}
      {share ? `${roundedUp(100 * margin)}%` : roundedUp(margin)}
    </span>
  );
}
