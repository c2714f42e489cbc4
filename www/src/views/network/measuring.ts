// Whether the view is fitting demands, and where a fitted model came from.

import { signal } from "@preact/signals";
import { library } from "../../engine/library";
import type { Draft } from "../../state/draft";

/** Headings and a few rows tell measurements from a model. */
const HEAD_BYTES = 1 << 16;

/** While set, the fit takes the view's place. The table stays out of the link, since it can be huge. */
export const measuring = signal<{ table?: File } | undefined>(undefined);

export const pastedTable = (text: string): File => new File([text], "the pasted table");

/** Starts a fit if `file` holds measurements. */
export async function openIfMeasurements(file: File): Promise<boolean> {
  const isTable = library.is_measurements(new Uint8Array(await file.slice(0, HEAD_BYTES).arrayBuffer()));
  if (isTable) measuring.value = { table: file };
  return isTable;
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
