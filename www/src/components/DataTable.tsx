import type { ComponentChildren, JSX } from "preact";
import { plainFigure } from "../format";
import { useGrowingList } from "./growingList";

const ROWS_AT_A_TIME = 100;

export interface Table {
  /** Its accessible name. */
  label: string;
  columns: ComponentChildren[];
  /** The first cell heads its row. A number is shown as a `plainFigure`. */
  rows: ComponentChildren[][];
}

/** Aligned figures. A wide table scrolls, and a long one unfolds bit by bit. */
export function DataTable({ label, columns, rows }: Table): JSX.Element {
  const { shown, more } = useGrowingList(rows, undefined, ROWS_AT_A_TIME);
  return (
    <div class="scroller" role="group" aria-label={label} tabIndex={0}>
      <table class="data" aria-label={label}>
        <TableContent columns={columns} rows={shown} />
      </table>
      {more}
    </div>
  );
}

export function TableContent({ columns, rows }: Omit<Table, "label">): JSX.Element {
  const text = (cell: ComponentChildren): ComponentChildren =>
    typeof cell === "number" ? plainFigure(cell) : (cell ?? "–");
  return (
    <>
      <thead>
        <tr>
          {columns.map((column) => (
            <th scope="col">{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([head, ...cells]) => (
          <tr>
            <th scope="row">{text(head)}</th>
            {cells.map((cell) => (
              <td>{text(cell)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </>
  );
}
