import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { count, figure } from "../format";
import { Button } from "./Button";

const PAGE = 100;

interface DataTableProps {
  /** The table's accessible name. */
  label: string;
  columns: ComponentChildren[];
  /** The first cell heads its row. A number is shown as a `figure`, or whole if it is whole. */
  rows: ComponentChildren[][];
}

export function plainFigure(value: number): string {
  return Number.isInteger(value) && Math.abs(value) < 1e9 ? count(value).replace("-", "−") : figure(value);
}

/** Aligned figures. A wide table scrolls, and a long one unfolds a hundred rows at a time. */
export function DataTable({ label, columns, rows }: DataTableProps): JSX.Element {
  const [shown, setShown] = useState(PAGE);
  const text = (cell: ComponentChildren): ComponentChildren =>
    typeof cell === "number" ? plainFigure(cell) : (cell ?? "–");
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      <table class="data" aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col">{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, shown).map(([head, ...cells]) => (
            <tr>
              <th scope="row">{text(head)}</th>
              {cells.map((cell) => (
                <td>{text(cell)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > shown && (
        <Button kind="quiet" small onClick={() => setShown(shown + PAGE)}>
          Show more ({count(rows.length - shown)} left)
        </Button>
      )}
    </div>
  );
}
