// Plays one simulated run in the diagram, while its running mean approaches the result.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Button, Chart, Notice, Segmented, SelectField, choices } from "../../components";
import type { ChartSpec, Model, Solution } from "../../engine/types";
import { counted, figure, sentence } from "../../format";
import { withUnit } from "../network/units";
import { Travellers } from "./Travellers";
import "./playback.css";
import type { Player, RunningMean } from "./player";
import { usePlayer } from "./usePlayer";

/** At the speed 1×, about this many services end in a second. */
const VISITS_PER_SECOND = 12;
const SPEEDS = choices([1, 10, 100, 1000], (speed) => `${speed}×`);
/** How long a job takes from place to place on the screen, and the most that are shown on their way. */
const TRAVEL_SECONDS = 0.7;
const MOST_TRAVELLERS = 40;

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
const prefersCalm = signal(reducedMotion.matches);
reducedMotion.addEventListener("change", ({ matches }) => (prefersCalm.value = matches));

export interface PlaybackProps {
  model: Model;
  json: string;
  /** This model's, once it is known. */
  solution: Solution | undefined;
  /** The element that holds the picture. */
  stage: HTMLElement;
  onStop: () => void;
}

export default function Playback({ model, json, solution, stage, onStop }: PlaybackProps): JSX.Element {
  const [speed, setSpeed] = useState(1);
  const [isPaused, setPaused] = useState(false);
  const [chosen, setChosen] = useState(0);
  const isCalm = prefersCalm.value;
  const pace = isPaused ? 0 : speed * VISITS_PER_SECOND;
  const { player, problem, step } = usePlayer(json, pace, isCalm);
  const r = Math.min(chosen, model.classes.length - 1);
  const span = player ? (speed * VISITS_PER_SECOND * TRAVEL_SECONDS) / 2 / player.visitRate : 0;
  return (
    <div class="stack playback" data-testid="playback" data-completed={player?.latest[r]?.completed ?? 0}>
      {player && !isCalm && !isPaused && speed <= 10 && (
        <Travellers
          moves={player.around(span, MOST_TRAVELLERS)}
          now={player.time}
          span={span}
          stage={stage}
        />
      )}
      <div class="row no-print">
        <Button small onClick={() => setPaused(!isPaused)}>
          {isPaused ? "Resume" : "Pause"}
        </Button>
        <Button small disabled={!isPaused} onClick={step}>
          Step
        </Button>
        <Segmented label="Speed" options={SPEEDS} value={speed} onChange={setSpeed} />
        <Button push kind="quiet" small onClick={onStop}>
          Stop
        </Button>
      </div>
      {problem && <Notice kind="error">{sentence(problem.message)}</Notice>}
      {model.classes.length > 1 && (
        <div class="fields">
          <SelectField
            label="Running mean of"
            options={model.classes.map(({ name }, r) => [r, name] as const)}
            value={r}
            onChange={setChosen}
          />
        </div>
      )}
      {player && <Approach model={model} solution={solution} player={player} r={r} />}
    </div>
  );
}

function Approach(
  props: Pick<PlaybackProps, "model" | "solution"> & { player: Player; r: number },
): JSX.Element {
  const { model, solution, player, r } = props;
  const history = player.history[r] ?? [];
  const latest = player.latest[r];
  const result = solution?.response_time[r] ?? undefined;
  const kind = solution?.accuracy === "exact" ? "exact" : "long-run";
  const spec = useMemo(() => chart(model, history, result, kind), [model, history, history.length, result]);
  const unit = model.time_unit ? ` ${model.time_unit}` : "";
  return (
    <>
      <p>
        {latest
          ? `Mean response time of ${counted(latest.completed, "request")}: ${figure(latest.mean)}${unit}.`
          : "No request has been completed yet."}{" "}
        {result !== undefined && `The ${kind} value is ${figure(result)}${unit}.`}{" "}
        {player.lost > 0 && `${counted(player.lost, "request")} lost.`}{" "}
        {player.hasEnded && "The run has ended."}
      </p>
      <Chart spec={spec} height={180} />
    </>
  );
}

function chart(model: Model, history: RunningMean[], result: number | undefined, kind: string): ChartSpec {
  const points = history.map(({ completed, mean }) => ({ x: completed, y: mean }));
  const decades = Math.max(Math.ceil(Math.log10(history.at(-1)?.completed ?? 1)), 2);
  const highest = Math.max(1.5 * (result ?? 0), ...points.map(({ y }) => y));
  return {
    title: "Running mean",
    x: { label: "Requests completed", log: true, min: 1, max: 10 ** decades },
    y: { label: withUnit("Response time", model), min: 0, ...(highest > 0 && { max: 1.05 * highest }) },
    series: [{ name: "running mean", mark: "line", points }],
    markers: result === undefined ? [] : [{ label: kind, y: result }],
  };
}
