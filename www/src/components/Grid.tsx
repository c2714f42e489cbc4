// A table of inputs that behaves like a spreadsheet.

import type { ComponentChildren, JSX, TargetedKeyboardEvent } from "preact";
import { Term } from "./Popover";
import { type Understanding, useUnderstanding } from "./understanding";

/** A column widens to show this much of a cell. */
const MOST_LETTERS = 18;

export interface GridColumn {
  title: ComponentChildren;
  /** Its explanation, if it is a term. */
  means?: string;
  class?: string;
}

interface GridProps {
  label: string;
  /** Or the rows of a heading that takes more than one. */
  columns: GridColumn[] | JSX.Element;
  /** Whether each row ends in a cell for its buttons. */
  hasActions?: boolean;
  children: ComponentChildren;
}

/** Rows of `GridCell`s. Arrow keys and Enter move among them. */
export function Grid({ label, columns, hasActions, children }: GridProps): JSX.Element {
  return (
    <div class="scroller">
      <table class="grid" aria-label={label} onKeyDown={move}>
        <thead>
          {Array.isArray(columns) ? (
            <tr>
              {columns.map(({ title, means, class: classes }) => (
                <th scope="col" class={classes}>
                  {means ? <Term means={means}>{title}</Term> : title}
                </th>
              ))}
              {hasActions && <td class="actions" />}
            </tr>
          ) : (
            columns
          )}
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

function move(event: TargetedKeyboardEvent<HTMLTableElement>): void {
  const input = event.target;
  if (!(input instanceof HTMLInputElement) || !input.matches(".cell") || event.isComposing) return;
  if (event.altKey || event.ctrlKey || event.metaKey || (event.shiftKey && event.key !== "Enter")) return;

  const inputs = [...event.currentTarget.querySelectorAll<HTMLInputElement>("input.cell:enabled")];
  const column = (cell: Element): number | undefined =>
    cell.closest<HTMLTableCellElement>("td, th")?.cellIndex;
  const inRow = inputs.filter((other) => other.closest("tr") === input.closest("tr"));
  const inColumn = inputs.filter((other) => column(other) === column(input));
  const beside = (line: HTMLInputElement[], step: number): HTMLInputElement | undefined =>
    line[line.indexOf(input) + step];
  // Left and right move the caret until it reaches the text's end.
  const target = {
    ArrowUp: beside(inColumn, -1),
    ArrowDown: beside(inColumn, 1),
    Enter: beside(inColumn, event.shiftKey ? -1 : 1),
    ArrowLeft: input.selectionStart === 0 ? beside(inRow, -1) : undefined,
    ArrowRight: input.selectionEnd === input.value.length ? beside(inRow, 1) : undefined,
  }[event.key];
  if (!target) return;
  event.preventDefault();
  target.focus();
  target.select();
}

export interface GridCellProps extends Understanding {
  /** The accessible name, such as "Demand of browse at disk". */
  label: string;
  value: string | number | undefined;
  onChange: (value: string) => void;
  /** Gets pasted text that spans several cells. */
  onPasteBlock?: (text: string) => void;
  /** Marks the cell as wrong: the id of the element that says why. */
  errorId?: string;
  placeholder?: string;
  /** Aligns left, for names. */
  text?: boolean;
  /** Makes it the heading of its row. */
  heads?: boolean;
  disabled?: boolean;
}

/** A cell with its input. */
export function GridCell(props: GridCellProps): JSX.Element {
  const value = String(props.value ?? "");
  const typing = useUnderstanding(value, props.onChange, props.understand);
  const paste = (event: ClipboardEvent): void => {
    const pasted = event.clipboardData?.getData("text/plain") ?? "";
    if (!props.onPasteBlock || !/[\t\n\r;]/.test(pasted.trim())) return;
    event.preventDefault();
    props.onPasteBlock(pasted);
  };
  const input = (
    <input
      type="text"
      class={props.text ? "cell text" : "cell"}
      size={1}
      style={{ "--letters": Math.min(value.length, MOST_LETTERS) }}
      {...typing}
      placeholder={props.placeholder}
      disabled={props.disabled}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      aria-label={props.label}
      aria-invalid={props.errorId !== undefined}
      aria-describedby={props.errorId}
      onPaste={paste}
    />
  );
  return props.heads ? <th scope="row">{input}</th> : <td>{input}</td>;
}
