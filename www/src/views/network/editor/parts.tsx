// What the editor's tables share.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Button, Notice } from "../../../components";
import type { Place } from "../../../engine/types";
import { count } from "../../../format";
import { draft, mistake } from "../../../state/model";
import { mistakeInWords } from "../mistake";

const ERROR_ID = "model-problem";

/** The keys under “Scheduling and limits”. */
export const QUEUEING_KEYS = [
  "scheduling",
  "variability",
  "capacity",
  "priority",
  "timeout",
  "timeout_variability",
];

/** The id of the error's text, if the model's mistake lies at all of these coordinates. */
export function errorAt(where: Partial<Place>): string | undefined {
  const place = mistake.value?.place;
  const matches = Object.entries(where).every(
    ([key, value]) => (place?.[key as keyof Place] ?? null) === value,
  );
  return place && matches ? ERROR_ID : undefined;
}

type Table = "classes" | "stations" | "routing" | "queueing";

/** The model's mistake, under the table that holds it. */
export function Mistake({ table }: { table: Table }): JSX.Element | null {
  const problem = mistake.value;
  if (!problem) return null;
  const { key, station, class: jobClass } = problem.place;
  const ofClass = typeof jobClass === "number" && typeof station !== "number";
  const main = key === "routing" ? "routing" : ofClass ? "classes" : "stations";
  if (table !== (QUEUEING_KEYS.includes(key ?? "") ? "queueing" : main)) return null;
  return (
    <div id={ERROR_ID}>
      <Notice kind="error">{mistakeInWords(problem, draft.value)}</Notice>
    </div>
  );
}

interface Page<T> {
  /** The items in sight, each with its index in the whole list. */
  shown: [T, number][];
  pager: JSX.Element | false;
}

/** A large model is edited a page at a time. The page follows `target`, and items added at the end. */
export function usePage<T>(items: T[], size: number, noun: string, target?: number | null): Page<T> {
  const [wanted, setWanted] = useState({ page: 0, length: items.length });
  const last = Math.max(Math.ceil(items.length / size) - 1, 0);
  const page = items.length === wanted.length + 1 ? last : Math.min(wanted.page, last);
  const turn = (page: number): void => setWanted({ page, length: items.length });
  useEffect(() => turn(page), [items.length]);
  useEffect(() => {
    if (typeof target === "number") turn(Math.floor(target / size));
  }, [target]);

  const start = page * size;
  const shown = items.slice(start, start + size).map((item, index): [T, number] => [item, start + index]);
  const pager = last > 0 && (
    <div class="row pager">
      <small>
        {noun} {count(start + 1)} to {count(start + shown.length)} of {count(items.length)}
      </small>
      <Button small disabled={page === 0} aria-label={`Previous ${noun}`} onClick={() => turn(page - 1)}>
        Previous
      </Button>
      <Button small disabled={page === last} aria-label={`Next ${noun}`} onClick={() => turn(page + 1)}>
        Next
      </Button>
    </div>
  );
  return { shown, pager };
}

/** After a row is added or removed, puts the keyboard into the name of row `index`, or of the last one. */
export function focusRow(table: string, index = Infinity): void {
  requestAnimationFrame(() => {
    const names = [...document.querySelectorAll<HTMLInputElement>(`[aria-label="${table}"] th > input`)];
    const name = names[index] ?? names.at(-1);
    name?.focus();
    name?.select();
  });
}

/** Puts the keyboard into the field with this label, once it is drawn. */
export function focusField(label: string): void {
  requestAnimationFrame(() => {
    const field = document.querySelector<HTMLElement>(`[aria-label="${CSS.escape(label)}"]`);
    field?.focus();
    if (field instanceof HTMLInputElement) field.select();
  });
}
