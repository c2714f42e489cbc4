import type { JSX } from "preact";
import { Segmented } from "../../components";
import type { PanelProps } from "../network/panel";
import { GoalSeek } from "./GoalSeek";
import { Sweep } from "./Sweep";
import { settings } from "./settings";
import "./whatif.css";

const MODES = [
  ["sweep", "Sweep"],
  ["goal", "Goal seek"],
] as const;

export default function WhatIf(props: PanelProps): JSX.Element {
  const mode = settings.value.mode === "goal" ? "goal" : "sweep";
  return (
    <div class="stack whatif">
      <div class="row no-print">
        <Segmented
          label="Question"
          options={MODES}
          value={mode}
          onChange={(mode) => settings.show({ mode })}
        />
        <span class="muted">
          {mode === "goal"
            ? "Find the most load, or the fewest servers, for a target."
            : "Vary an input and plot its effect."}
        </span>
      </div>
      {mode === "goal" ? <GoalSeek {...props} /> : <Sweep {...props} />}
    </div>
  );
}
