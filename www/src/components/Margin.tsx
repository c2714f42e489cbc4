import type { JSX } from "preact";
import { figure, plusMinus } from "../format";

export interface Measured {
  value: number | null | undefined;
  /** The 95% margin of a simulated or fitted figure. */
  margin?: number | null;
  /** In place of the value as a `figure`. */
  text?: string;
  /** It is a share, shown as a percentage. */
  isShare?: boolean;
}

/** A figure, followed by its margin if it has one. */
export function WithMargin({ value, margin, text = figure(value), isShare }: Measured): JSX.Element {
  const marginText = plusMinus(value, margin, isShare);
  return (
    <>
      {text}
      {marginText && (
        <span class="margin" title="The true value is this close, 95 times in 100">
          {marginText}
        </span>
      )}
    </>
  );
}
