import type { JSX } from "preact";
import { plusMinus } from "../format";

interface MarginProps {
  /** The figure that it stands beside. */
  of: number | null | undefined;
  margin: number | null | undefined;
  /** The figure is a share, shown as a percentage. */
  share?: boolean;
}

/** The 95% margin of a simulated or fitted figure; nothing for any other. */
export function Margin({ of, margin, share }: MarginProps): JSX.Element | null {
  const text = plusMinus(of, margin, share);
  if (!text) return null;
  return (
    <span class="margin" title="The true value is this close, 95 times in 100">
      {text}
    </span>
  );
}
