import type { JSX } from "preact";
import { Button } from "../../components";
import type { PanelProps } from "../network/panel";
import { GoalSeek } from "./GoalSeek";
import { Sweep } from "./Sweep";
import { settings } from "./settings";
import "./whatif.css";

export default function WhatIf(props: PanelProps): JSX.Element {
  const isGoal = settings.value.mode === "goal";
  return (
    <div class="stack whatif">
      {isGoal ? <GoalSeek {...props} /> : <Sweep {...props} />}
      <div class="no-print">
        <Button kind="quiet" small onClick={() => settings.show({ mode: isGoal ? "sweep" : "goal" })}>
          {isGoal ? "Back to the curve" : "Find where a figure meets a target…"}
        </Button>
      </div>
    </div>
  );
}
