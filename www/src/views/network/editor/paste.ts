// Blocks pasted from a spreadsheet. The model grows to hold them.

import { library } from "../../../engine/library";
import { Problem, attempt } from "../../../engine/problem";
import { counted, sentence } from "../../../format";
import type { Draft } from "../../../state/draft";
import { editModel } from "../../../state/model";
import { announce } from "../../../state/notices";
import { type WorkKey, addClass, addStation, optional, setOpen, setWork } from "./changes";

type Block = string[][];

/** Keeps a stray paste from filling the memory; the library has the model's true limits. */
const MOST = { rows: 11_000, columns: 1100 };

/** Reads pasted text and lets `place` put it into the model, as one step to undo. */
export function paste(text: string, place: (model: Draft, block: Block) => void): void {
  const { problem } = attempt(() => {
    const block = library.pasted_block(text).rows;
    if (block.length > MOST.rows || width(block) > MOST.columns)
      throw new Problem("it is larger than any model");
    editModel((model) => place(model, block));
    announce(`Pasted ${counted(block.length, "row")} of ${counted(width(block), "cell")}.`);
  });
  if (problem) announce(`Nothing was pasted. ${sentence(problem.message)}`);
}

const width = (block: Block): number => block.reduce((most, row) => Math.max(most, row.length), 0);
const isWords = (cell = ""): boolean => cell !== "" && !/^[-+−]?[\d.][\d.,/eE+\s-]*$/.test(cell);

/** Splits off a first row of headings and a first column of names, where the block has them. */
function labelled(block: Block, named = false): { headings: string[]; names: string[]; body: Block } {
  const [first = [], ...rest] = block;
  const headed = rest.length > 0 && isWords(first.at(-1)) && rest.some((row) => !isWords(row.at(-1)));
  const rows = headed ? rest : block;
  const skip = named || rows.every((row) => isWords(row[0])) ? 1 : 0;
  return {
    // The corner above the names may have been copied or not.
    headings: headed ? first.slice(first.length < width(rows) ? 0 : skip) : [],
    names: skip ? rows.map((row) => row[0] ?? "") : [],
    body: rows.map((row) => row.slice(skip)),
  };
}

/** Rows are stations and columns classes. `left` is `"name"` for a paste into a station's name. */
export function placeWork(
  model: Draft,
  block: Block,
  key: WorkKey,
  top: number,
  left: number | "name",
): void {
  const { headings, names, body } = labelled(block);
  const start = left === "name" ? 0 : left;
  const columns = width(body);
  while (model.classes.length < start + columns) addClass(model);
  while (model.stations.length < top + body.length) addStation(model);
  model.classes
    .slice(start)
    .forEach((jobClass, r) => (jobClass.name = optional(headings[r] ?? "") ?? jobClass.name));
  model.stations.slice(top).forEach((station, k) => (station.name = names[k] ?? station.name));
  body.forEach((row, k) => {
    // A missing cell stays empty, and is marked, rather than taken for zero.
    for (let r = 0; r < columns; r++) setWork(model, top + k, key, start + r, row[r] ?? "");
  });
}

const CLASS_COLUMNS = ["population", "think_time", "arrival_rate"] as const;
export type ClassKey = (typeof CLASS_COLUMNS)[number];

export function placeClasses(model: Draft, block: Block, top: number, left: ClassKey | "name"): void {
  const { names, body } = labelled(block, left === "name");
  const keys = CLASS_COLUMNS.slice(left === "name" ? 0 : CLASS_COLUMNS.indexOf(left));
  if (width(body) > keys.length) throw new Problem("the columns are name, jobs, think time and arrival rate");
  while (model.classes.length < top + body.length) addClass(model);
  model.classes.slice(top, top + body.length).forEach((jobClass, r) => {
    jobClass.name = names[r] ?? jobClass.name;
    const given = keys.flatMap((key, column) => (body[r]?.[column] ? [[key, body[r][column]] as const] : []));
    const open = given.some(([key]) => key === "arrival_rate");
    if (given.length > 0 && open !== (jobClass.arrival_rate !== undefined)) setOpen(jobClass, open);
    for (const [key, cell] of given) jobClass[key] = cell;
  });
}

export function placeRouting(model: Draft, block: Block, jobClass: number, top: number, left: number): void {
  const { body } = labelled(block);
  const routing = model.classes[jobClass]?.routing ?? [];
  if (Math.max(top + body.length, left + width(body)) > routing.length) {
    throw new Problem("the block reaches past the matrix; add the stations first");
  }
  body.forEach((row, k) => routing[top + k]?.splice(left, row.length, ...row));
}
