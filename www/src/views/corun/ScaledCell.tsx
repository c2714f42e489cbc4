import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { GridCell, type GridCellProps } from "../../components/Grid";
import { orNothing } from "./scenario";
import { shifted } from "./units";

interface ScaledCellProps extends Omit<GridCellProps, "onChange"> {
  /** What is stored is what is typed, times 10 to this power. */
  power?: number;
  onChange: (value: string | undefined) => void;
}

/** A number in the user's unit. It keeps their spelling while that stands for the stored value. */
export function ScaledCell({ value, power = 0, onChange, ...cell }: ScaledCellProps): JSX.Element {
  const [typed, setTyped] = useState("");
  const change = (text: string): void => {
    setTyped(text);
    onChange(orNothing(shifted(text, power)));
  };
  const text = shifted(typed, power) === value ? typed : shifted(value, -power);
  return <GridCell {...cell} value={text} onChange={change} />;
}
