import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { GridCell } from "../../components";
import type { Cell } from "../../state/draft";
import { orNothing } from "./scenario";
import { shifted } from "./units";

interface ScaledCellProps {
  label: string;
  value: Cell | undefined;
  /** What is stored is what is typed, times 10 to this power. */
  power?: number;
  onChange: (value: string | undefined) => void;
  errorId?: string;
  placeholder?: string;
  disabled?: boolean;
}

/** A number in the user's unit. It keeps their spelling while that stands for the stored value. */
export function ScaledCell({ value, power = 0, onChange, ...cell }: ScaledCellProps): JSX.Element {
  const [typed, setTyped] = useState("");
  const change = (text: string): void => {
    setTyped(text);
    onChange(orNothing(shifted(text, power)));
  };
  return (
    <td>
      <GridCell
        {...cell}
        value={shifted(typed, power) === value ? typed : shifted(value, -power)}
        onChange={change}
      />
    </td>
  );
}
