// The queues as the editor holds them: a finite-queues file's JSON, in which any cell may be wrong.

import { computed, signal } from "@preact/signals";
import { library } from "../../engine/library";
import { Failure } from "../../engine/failure";
import type { Cell } from "../../state/draft";
import { isRecord, parseExactly } from "../../state/json";
import { announce } from "../../state/notices";
import { linkState } from "../../state/store";
import { bytesOf } from "../network/files";

export const QUEUE_KEYS = ["name", "probability", "service_rate", "capacity"] as const;

export type Queue = Partial<Record<(typeof QUEUE_KEYS)[number], Cell>>;

interface System {
  version?: Cell;
  arrival_rate?: Cell;
  exit_probability?: Cell;
  queues: Queue[];
}

const systemOf = (arrival_rate: Cell, queues: Queue[]): System => ({
  version: 1,
  arrival_rate,
  exit_probability: "0.2",
  queues,
});

export const EXAMPLES = [
  {
    title: "A fast and a slow processor",
    detail: "Oguike, Agu and Echezona's example",
    system: systemOf(4, [
      { name: "fast", probability: "0.775", service_rate: 30, capacity: 20 },
      { name: "slow", probability: "0.025", service_rate: 10, capacity: 5 },
    ]),
  },
  {
    title: "An even split",
    detail: "The slow processor gets as many jobs as the fast one",
    system: systemOf(4, [
      { name: "fast", probability: "0.4", service_rate: 30, capacity: 15 },
      { name: "slow", probability: "0.4", service_rate: 10, capacity: 14 },
    ]),
  },
  {
    title: "Room for a million",
    detail: "Loads a millionth on either side of 1",
    system: systemOf(5, [
      { name: "under", probability: "0.4", service_rate: "10.00001", capacity: 1_000_000 },
      { name: "over", probability: "0.4", service_rate: "9.99999", capacity: 1_000_000 },
    ]),
  },
] as const;

/** `shown` is the queue whose distribution is plotted, or −1 for the first few. */
export const slice = linkState<{ system: unknown; shown: number }>("finite", {
  system: EXAMPLES[0].system,
  shown: -1,
});

/** Whatever a link held. What the editor cannot show is left for the library to name. */
const stored = computed(() => slice.value.system);

export const systemJson = computed((): string => JSON.stringify(stored.value));

export const system = computed((): System => {
  const found = isRecord(stored.value) ? stored.value : {};
  return { ...found, queues: Array.isArray(found.queues) ? found.queues.filter(isRecord) : [] };
});

/** Why the last file or pasted block was not taken. The next edit clears it. */
export const inputProblem = signal<string | undefined>(undefined);

export function editSystem(change: (system: System) => void, field?: string): void {
  const copy = structuredClone(system.peek());
  change(copy);
  inputProblem.value = undefined;
  slice.edit({ system: copy }, field);
}

export function replaceSystem(next: unknown): void {
  inputProblem.value = undefined;
  slice.edit({ system: next, shown: -1 });
}

export async function openFile(file: File): Promise<void> {
  try {
    const { json, notes } = library.finite_open(await bytesOf(file));
    replaceSystem(parseExactly(json));
    for (const note of notes) announce(note);
  } catch (thrown) {
    inputProblem.value = `${file.name} did not open: ${Failure.from(thrown).message}`;
  }
}

/** The column that a pasted heading names. */
function keyOf(heading: string): (typeof QUEUE_KEYS)[number] | undefined {
  const words = heading
    .toLowerCase()
    .replace(/\s*[([].*/, "")
    .replace(" ", "_");
  return words === "queue" ? "name" : QUEUE_KEYS.find((key) => key === words);
}

/** Fills the grid from a cell on, or under the block's own headings, and adds the rows that it takes. */
export function pasteBlock(text: string, row: number, column: number): void {
  try {
    const { rows } = library.pasted_block(text);
    const headings = rows[0]?.flatMap((heading) => keyOf(heading) ?? []) ?? [];
    const isHeaded = headings.length === rows[0]?.length;
    const keys = isHeaded ? headings : QUEUE_KEYS.slice(column);
    const body = isHeaded ? rows.slice(1) : rows;
    if (body.some((cells) => cells.length > keys.length)) {
      throw new Failure("the block is wider than the columns from this cell on");
    }
    editSystem(({ queues }) => {
      body.forEach((cells, down) => {
        const queue = (queues[row + down] ??= { name: `queue ${row + down + 1}` });
        keys.slice(0, cells.length).forEach((key, across) => (queue[key] = cells[across]));
      });
    });
  } catch (thrown) {
    inputProblem.value = `nothing was pasted: ${Failure.from(thrown).message}`;
  }
}
