import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../format";
import { Button } from "./Button";

interface GrowingList<T> {
  shown: T[];
  /** The button that shows more, while some are hidden. */
  more: JSX.Element | false;
  /** A button that calls `add`, and makes room for the item that this puts at the end. */
  addButton: (text: string, add: () => void) => JSX.Element;
}

/** Shows a long list a `step` at a time, and always as far as the index `target`. */
export function useGrowingList<T>(items: T[], target?: number | null, step = 64): GrowingList<T> {
  const [wanted, setWanted] = useState(step);
  const length = Math.max(wanted, (target ?? 0) + 1);
  const more = items.length > length && (
    <Button kind="quiet" small onClick={() => setWanted(length + step)}>
      Show more ({count(items.length - length)} left)
    </Button>
  );
  const addButton = (text: string, add: () => void): JSX.Element => {
    const grow = (): void => {
      setWanted(Math.max(wanted, items.length + 1));
      add();
    };
    return (
      <Button kind="quiet" small icon="add" onClick={grow}>
        {text}
      </Button>
    );
  };
  return { shown: items.slice(0, length), more, addButton };
}
