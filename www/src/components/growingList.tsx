import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../format";
import { Button } from "./Button";

const STEP = 64;

interface GrowingList<T> {
  shown: T[];
  /** The button that shows more, while some are hidden. */
  more: JSX.Element | false;
  /** Makes room for an item that is being added at the end. */
  makeRoom: () => void;
}

/** Shows the start of a long list, and always as far as the index `target`. */
export function useGrowingList<T>(items: T[], target?: number | null): GrowingList<T> {
  const [wanted, setWanted] = useState(STEP);
  const length = Math.max(wanted, (target ?? 0) + 1);
  const more = items.length > length && (
    <Button kind="quiet" small onClick={() => setWanted(length + STEP)}>
      Show more ({count(items.length - length)} left)
    </Button>
  );
  return {
    shown: items.slice(0, length),
    more,
    makeRoom: () => setWanted(Math.max(wanted, items.length + 1)),
  };
}
