// Fetches a run's parts, and moves through them in step with the screen.

import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { runJob } from "../../engine/jobs";
import type { Failure } from "../../engine/failure";
import { useTask } from "../../engine/task";
import type { Playback } from "../../engine/types";
import { playingJobs } from "../network/answer/picture/playing";
import { simulationOptions } from "../network/simulation";
import { Player } from "./player";

/** With reduced motion, the picture changes this seldom. */
const CALM_MS = 1000;
/** A longer gap between frames, as in a hidden tab, is not made up for. */
const LONGEST_FRAME_MS = 1500;

interface Playing {
  player: Player | undefined;
  problem: Failure | undefined;
  step: () => void;
}

/** `pace` is in services per second on the screen. */
export function usePlayer(json: string, pace: number, isCalm: boolean): Playing {
  const task = useTask<unknown>();
  const [player, setPlayer] = useState<Player>();
  const [, setShownTime] = useState(0);
  const options = simulationOptions.value;
  const part = (run: typeof runJob, number: number): Promise<Playback> =>
    run("playback", [json, options, number]);
  const show = (player: Player): void => {
    playingJobs.value = [...player.jobs];
    setShownTime(player.time);
    if (player.wantsMore && task.state.peek() === "done") {
      task.start(async (run) => player.add(await part(run, player.parts)));
    }
  };

  useEffect(() => {
    setPlayer(undefined);
    task.start(async (run) => setPlayer(new Player(await part(run, 0))));
    return () => (playingJobs.value = undefined);
  }, [json, options.seed]);

  // Not after the next frame, which would play on after Pause.
  useLayoutEffect(() => {
    if (!player || pace === 0) return undefined;
    let shown = performance.now();
    let frame = requestAnimationFrame(function tick(now) {
      if (!player.hasEnded) frame = requestAnimationFrame(tick);
      if (now - shown < (isCalm ? CALM_MS : 0)) return;
      const seconds = Math.min(now - shown, LONGEST_FRAME_MS) / 1000;
      shown = now;
      player.playTo(player.time + (seconds * pace) / player.visitRate);
      show(player);
    });
    return () => cancelAnimationFrame(frame);
  }, [player, pace, isCalm]);

  const step = (): void => {
    player?.step();
    if (player) show(player);
  };
  return { player, problem: task.problem.value, step };
}
