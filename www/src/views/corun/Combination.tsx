import { batch } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, SelectField, TaskStatus, useGrowingList } from "../../components";
import { useTask } from "../../engine/task";
import type { CorunPrediction } from "../../engine/types";
import { show } from "../../state/store";
import { asDraft, openModel } from "../network/files";
import { runLabel } from "./Prediction";
import { scenarioJson } from "./scenario";

const ABSENT = -1;
const RUNS_AT_A_TIME = 24;

/** Picks a phase for each run, and opens their network in the Network view. */
export function Combination({ runs, workloads }: CorunPrediction): JSX.Element {
  const task = useTask();
  const [picked, setPicked] = useState<Record<string, number>>({});
  const choices = runs.map((run) => {
    const key = `${run.workload}.${run.copy}`;
    const phases = workloads[run.workload]?.phases.length ?? 0;
    return { run, key, phases, phase: Math.min(picked[key] ?? Infinity, phases - 1) };
  });
  const { shown, more } = useGrowingList(choices, undefined, RUNS_AT_A_TIME);
  const present = choices.filter(({ phase }) => phase !== ABSENT);
  const open = (): void =>
    task.start(async (run) => {
      const owners = Uint32Array.from(present, ({ run }) => run.workload);
      const phases = Uint32Array.from(present, ({ phase }) => phase);
      const model = await run("corun_model", [scenarioJson.peek(), owners, phases]);
      batch(() => {
        openModel(asDraft(model));
        show({ view: "network" });
      });
    });
  return (
    <>
      <h2>One moment as a queueing network</h2>
      {workloads.some(({ phases }) => phases.some(({ active_share }) => active_share)) && (
        <small>A bursty phase is taken during a burst.</small>
      )}
      <div class="fields corun-runs">
        {shown.map(({ run, key, phases, phase }) => (
          <SelectField
            label={runLabel(run, runs)}
            value={phase}
            options={[
              [ABSENT, "Not running"],
              ...Array.from({ length: phases }, (_, index) => [index, `Phase ${index + 1}`] as const),
            ]}
            onChange={(phase) => setPicked({ ...picked, [key]: phase })}
          />
        ))}
      </div>
      <div class="row">
        <Button onClick={open} disabled={present.length === 0}>
          Open in the Network view
        </Button>
        {more}
      </div>
      <TaskStatus task={task} label="Building the model" />
    </>
  );
}
