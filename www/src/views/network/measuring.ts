// Whether the view is fitting a model, and where a fitted model came from.

import { signal } from "@preact/signals";
import { library } from "../../engine/library";
import type { Draft } from "../../state/draft";
import { show, state } from "../../state/store";

/** Headings and a few rows tell measurements from a model. */
const HEAD_BYTES = 1 << 16;

/** While set, the fit takes the view's place. The files stay out of the link, since they can be huge. */
export const measuring = signal<{ files: File[]; isExample?: boolean } | undefined>(undefined);

export const pastedTable = (text: string): File => new File([text], "the pasted table");

/** Each takes the place of an earlier one of its name, and any takes the place of the example's. */
export function addMeasurements(added: File[]): void {
  const earlier = measuring.value?.isExample ? [] : (measuring.value?.files ?? []);
  const others = earlier.filter((file) => !added.some(({ name }) => name === file.name));
  measuring.value = { files: [...others, ...added] };
}

/** Starts a fit if pasted `text` holds measurements. */
export function openIfMeasuredTable(text: string): boolean {
  const isMeasured = library.is_measurements(new TextEncoder().encode(text.slice(0, HEAD_BYTES)));
  if (isMeasured) measuring.value = { files: [pastedTable(text)] };
  return isMeasured;
}

/** Starts a fit if any of the `files` holds measurements. */
export async function openIfMeasurements(files: File[]): Promise<boolean> {
  const heads = await Promise.all(files.map((file) => file.slice(0, HEAD_BYTES).arrayBuffer()));
  const areMeasurements = heads.some((head) => library.is_measurements(new Uint8Array(head)));
  if (areMeasurements) {
    measuring.value = { files };
    if (state.value.view) show({ view: "network" });
  }
  return areMeasurements;
}

let lastFit: { demands: string; sentences: string[] } | undefined;

const demandsOf = ({ stations }: Draft): string => JSON.stringify(stations.map(({ demands }) => demands));

export function rememberFit(model: Draft, sentences: string[]): void {
  lastFit = { demands: demandsOf(model), sentences };
}

/** What the fit said, for as long as the model keeps the fitted demands. */
export function provenance(model: Draft): string[] {
  return lastFit?.demands === demandsOf(model) ? lastFit.sentences : [];
}
