import { signal } from "@preact/signals";

/** While the diagram plays, the jobs at each station at this moment. */
export const playingJobs = signal<number[] | undefined>(undefined);
