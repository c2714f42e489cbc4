// The view's settings, which travel in the link, and the models that they name.

import { computed } from "@preact/signals";
import { EXAMPLES } from "../../content/examples";
import { cores, whyNoThreads, workers as pageWorkers } from "../../engine/jobs";
import { library } from "../../engine/library";
import type { Method, Switches, TrialSetup } from "../../engine/types";
import { count } from "../../format";
import { draft, validModel } from "../../state/model";
import { linkState } from "../../state/store";
import { totalLoad } from "../network/load";

export const CHOICES = library.lab_choices();

/** What each setting may be. The first is its default. */
export const OPTIONS = {
  tab: ["compare", "scaling", "speedup", "ladder", "breakdown", "threshold", "length", "grid", "residues"],
  source: ["own", "grid"],
  classes: [4, 2, 3, 5],
  queues: [3, 2, 4, 5],
  jobs: [100, 300, 900],
  budget: [5, 1, 20, 60, 600, 3600],
  gridBudget: [1, 0.2, 5, 20, 60],
  repeats: [3, 1, 5, 10],
  solver: ["mom-modular", "vertex"],
  base: ["paper", "one-worker", "mom"],
  part: ["whole", "systems"],
  largestOrder: [280, 140, 630, 1260],
  ladderOrder: [140, 60, 280, 630, 1260],
  axes: ["linear", "log"],
  speedupSource: ["series", "own"],
  residueSource: ["small", "own"],
  residueJobs: [24, 6, 12, 48, 96],
  ceiling: [1000, 100_000, 2 ** 27],
} as const;

export type Settings = { [Key in keyof typeof OPTIONS]: (typeof OPTIONS)[Key][number] };

const DEFAULTS = Object.fromEntries(
  Object.entries(OPTIONS).map(([key, [first]]) => [key, first]),
) as Settings;

const NO_MEASUREMENTS: unknown = null;

export const slice = linkState("algorithms", {
  ...DEFAULTS,
  /** Empty until the user chooses. */
  source: "",
  /** 0 until the user chooses. */
  repeats: 0,
  /** The names of the switches of mom-modular that are on. */
  switches: [] as unknown[],
  /** Those that the user has put in the link. */
  measurements: NO_MEASUREMENTS,
  /** 0 for as many as the rest of the page uses. */
  workers: 0,
  modulusBits: String(CHOICES.modulus_bits),
});

/** The moment methods cannot treat the page's first example, so the view opens on a model of the grid. */
const hasOwnModel = computed(() => JSON.stringify(draft.value) !== JSON.stringify(EXAMPLES[0].model));

/** A link can hold anything, so a value that is not on offer gives way to the default. */
export const settings = computed((): Settings => {
  const defaults = {
    ...DEFAULTS,
    source: hasOwnModel.value ? "own" : "grid",
    // A link that names no number of runs may hold measurements of single ones.
    repeats: slice.value.tab === "speedup" ? 1 : DEFAULTS.repeats,
  };
  const checked = (Object.keys(OPTIONS) as (keyof Settings)[]).map((key) => {
    const offered: readonly unknown[] = OPTIONS[key];
    return [key, offered.includes(slice.value[key]) ? slice.value[key] : defaults[key]];
  });
  return Object.fromEntries(checked) as Settings;
});

export const mostWorkers = computed((): number =>
  whyNoThreads.value ? 1 : Math.max(cores, pageWorkers.value),
);

/** The size of the pool. A link from a larger computer gets what this one has. */
export const workers = computed((): number => {
  const asked = Math.floor(slice.value.workers);
  return asked >= 1 ? Math.min(asked, mostWorkers.value) : pageWorkers.value;
});

/** 1, 2, 4, … and the whole pool. */
export const workerCounts = computed((): number[] => {
  const powers = Array.from({ length: Math.ceil(Math.log2(workers.value)) }, (_, power) => 2 ** power);
  return [...powers, workers.value];
});

/** While the field has a mistake, the paper's value stands in, and the field says so. */
export const modulusBits = computed((): { bits: number; error?: string } => {
  const [least, most] = CHOICES.modulus_bits_range;
  const bits = Number(slice.value.modulusBits.replaceAll(",", ""));
  if (Number.isInteger(bits) && bits >= least && bits <= most) return { bits };
  const error = `type a whole number from ${least} to ${count(most)}; until then, ${count(CHOICES.modulus_bits)} is used`;
  return { bits: CHOICES.modulus_bits, error };
});

export function trialSetup(method: Method, change: Partial<TrialSetup> = {}): TrialSetup {
  return {
    method,
    workers: workers.value,
    modulus_bits: modulusBits.value.bits,
    budget_seconds: settings.value.budget,
    load: 1,
    ...change,
  };
}

/** In the order of the ladder's rungs. */
export const SWITCHES: { key: keyof Switches; label: string; means: string }[] = [
  {
    key: "precomputed_primes",
    label: "Precomputed primes",
    means: "The moduli come from a list, in place of a search.",
  },
  {
    key: "tight_bound",
    label: "Tight bound",
    means: "The moduli provide only for the constants, in place of M_thres, which also holds a determinant.",
  },
  {
    key: "reuse_elimination",
    label: "Reuse the elimination",
    means: "Each modulus eliminates once for each class, in place of at every step.",
  },
  {
    key: "recombine_at_end",
    label: "Recombine at the end",
    means:
      "Each modulus goes through all steps alone. Many short ones then cost no more than a few long ones, so they have 27 bits, 16 to a vector.",
  },
];

export function switchesWith(keys: unknown[]): Switches {
  const turned = SWITCHES.map(({ key }) => [key, keys.includes(key)]);
  return Object.fromEntries(turned) as Required<Switches>;
}

/** MoM with the serial solver that the paper compares with. */
export const papersSerialSetup = (): TrialSetup => trialSetup("mom", { workers: 1, in_rationals: true });

/** A model to experiment on. */
export interface Subject {
  name: string;
  json: string;
  /** In its closed classes. */
  jobs: number;
}

export function gridModel({ classes, queues }: { classes: number; queues: number }, jobs: number): Subject {
  const name = `${classes} classes, ${queues} queues, ${jobs} jobs`;
  return { name, json: library.lab_grid_model(classes, queues, jobs), jobs };
}

/** The Network view's model, unless it has a mistake. */
export const ownModel = computed((): Subject | undefined => {
  if (!validModel.value) return undefined;
  const { model, json } = validModel.value;
  return { name: model.name ?? "Your model", json, jobs: totalLoad(model).users };
});

export const chosenGridModel = computed((): Subject => gridModel(settings.value, settings.value.jobs));

export const subject = computed(
  (): Subject => (settings.value.source === "own" ? ownModel.value : undefined) ?? chosenGridModel.value,
);
