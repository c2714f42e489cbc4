// Opening and saving.

import { batch, signal } from "@preact/signals";
import { download } from "../../download";
import { library, libraryLoaded } from "../../engine/library";
import { Failure, attempt } from "../../engine/failure";
import type { Format, Model, Reference } from "../../engine/types";
import { sentence } from "../../format";
import { type Draft, isDraft } from "../../state/draft";
import { openProblem } from "../../state/link";
import { draft } from "../../state/model";
import { announce } from "../../state/notices";
import { open, show, state } from "../../state/store";
import { measuring, openIfMeasurements } from "./measuring";
import { method } from "./settings";

/** True from the choice of a file until it is read. */
export const reading = signal(false);

/** What the reader or writer had to say of the last file, for as long as `model` is on the screen. */
export const fileNotes = signal<
  { heading: string; notes: string[]; model: Draft; references?: Reference[] } | undefined
>(undefined);

/** A model from the library, for the editor. */
export function asDraft(model: Model): Draft {
  if (isDraft(model)) return model;
  // It is ragged, and the library says where.
  library.check_model(JSON.stringify(model));
  throw new Failure("the editor cannot hold this model");
}

const SLICES_OF_A_MODEL = ["load", "whatif", "distribution", "response", "lesson", "exercise", "front"];

/** Opens a model in place of the current one. The other views' own work stays. */
export function openModel(
  model: Draft,
  { method = "auto", plan }: { method?: string; plan?: object } = {},
): void {
  const others = Object.entries(state.value).filter(([slice]) => !SLICES_OF_A_MODEL.includes(slice));
  const tab = model.what_if?.length ? "whatif" : "overview";
  const plain = tab === "overview" && method === "auto";
  batch(() => {
    open({ ...Object.fromEntries(others), model, plan, network: plain ? undefined : { tab, method } });
    openProblem.value = undefined;
    measuring.value = undefined;
  });
}

/** Opens all as measurements, or else the first as a model. */
export async function openFiles(files: File[]): Promise<void> {
  const [file] = files;
  if (!file) return;
  reading.value = true;
  try {
    await libraryLoaded();
    if (!(await openIfMeasurements(files))) await openModelFile(file);
  } catch (thrown) {
    openProblem.value = { source: file.name, problem: Failure.from(thrown) };
  }
  reading.value = false;
}

/** Of a file that is too large, only one byte too many, which is enough for the library to refuse. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(0, library.largest_file() + 1).arrayBuffer());
}

async function openModelFile(file: File): Promise<void> {
  const { model, format, notes, references } = library.read_model(await bytesOf(file));
  const opened = { ...asDraft(model), name: model.name ?? file.name.replace(/\.\w+$/, "") };
  const openAnyway = (): void => {
    batch(() => {
      openModel(opened, { method: method.value });
      // To JMVA, two what-ifs are a grid.
      if (format === "jmva" && model.what_if?.length === 2) show({ whatif: { by: "1" } });
    });
    fileNotes.value = { heading: `Opened ${file.name}.`, notes, model: opened, references };
  };
  const { problem } = attempt(() => library.check_model(JSON.stringify(opened)));
  if (problem && !problem.saturation) openProblem.value = { source: file.name, problem, openAnyway };
  else openAnyway();
}

export async function saveModel(format: Format): Promise<void> {
  const model = draft.value;
  try {
    await libraryLoaded();
    const { text, notes } = library.write_model(JSON.stringify(model), format);
    download(model.name ?? "model", format, text);
    fileNotes.value = { heading: `Saved as .${format}.`, notes, model };
  } catch (thrown) {
    announce(`Not saved. ${sentence(Failure.from(thrown).message)} The link still holds your work.`);
  }
}
