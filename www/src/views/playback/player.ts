// Plays the parts of one simulated run. The library says what happens; this only keeps count.

import type { Move, Playback } from "../../engine/types";

/** A running mean is noted each time its requests have grown by this factor. */
const NOTED_EVERY = 1.04;

export interface RunningMean {
  completed: number;
  mean: number;
}

export class Player {
  /** On the model's clock. */
  time: number;
  /** By station. */
  readonly jobs: number[];
  /** By class, the latest running mean, and some of the earlier ones. */
  readonly latest: (RunningMean | undefined)[] = [];
  readonly history: RunningMean[][] = [];
  lost = 0;
  readonly visitRate: number;
  /** The parts that have been added. */
  parts = 0;
  private isComplete = false;
  private moves: Move[] = [];
  /** The index of the first move that is still to come. */
  private next = 0;

  constructor(first: Playback) {
    this.time = first.time;
    this.jobs = [...first.jobs];
    this.visitRate = first.visit_rate;
    this.add(first);
  }

  add({ moves, is_last }: Playback): void {
    // The last few moves stay, since they may still be on their way across the screen.
    const kept = Math.min(this.next, 100);
    this.moves = [...this.moves.slice(this.next - kept), ...moves];
    this.next = kept;
    this.parts += 1;
    this.isComplete = is_last;
  }

  get wantsMore(): boolean {
    return !this.isComplete && this.moves.length - this.next < 8000;
  }

  get hasEnded(): boolean {
    return this.isComplete && this.next === this.moves.length;
  }

  /** Goes on to `time`, or as far as the parts reach. */
  playTo(time: number): void {
    for (let move = this.moves[this.next]; move; move = this.moves[++this.next]) {
      if (move.time > time) {
        this.time = time;
        return;
      }
      this.time = move.time;
      this.count(move);
    }
  }

  step(): void {
    this.playTo(this.moves[this.next]?.time ?? this.time);
  }

  /** The moves within `span` of now, earlier or later. */
  around(span: number, most: number): Move[] {
    const near = this.moves.slice(Math.max(this.next - most, 0), this.next + most);
    return near.filter(({ time }) => Math.abs(time - this.time) < span);
  }

  private count({ from, to, lost, class: r, completed, mean_response_time: mean }: Move): void {
    if (typeof from === "number") this.jobs[from] = (this.jobs[from] ?? 0) - 1;
    if (lost) this.lost += 1;
    else if (typeof to === "number") this.jobs[to] = (this.jobs[to] ?? 0) + 1;
    if (typeof mean !== "number") return;
    this.latest[r] = { completed, mean };
    const history = (this.history[r] ??= []);
    if (completed >= NOTED_EVERY * (history.at(-1)?.completed ?? 0)) history.push({ completed, mean });
  }
}
