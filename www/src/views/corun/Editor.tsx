import type { JSX } from "preact";
import { Button, MenuItem, Notice } from "../../components";
import { download } from "../../download";
import type { Failure } from "../../engine/failure";
import { Toolbar } from "../study";
import { PhaseEditor } from "./PhaseEditor";
import { ModelSettings, TraceSettings } from "./Settings";
import { Workloads } from "./Workloads";
import { BODYTRACK, PARSEC, isHeld, saveScenario, scenario, slice } from "./scenario";
import { addSyntheticTrace, openFiles, syntheticTrace } from "./traces";

export const ERROR_ID = "corun-error";

export function Editor({ problem }: { problem: Failure | undefined }): JSX.Element {
  return (
    <section class="card stack" aria-label="Workloads">
      <Toolbar title="Programs that share memory" multiple onOpen={openFiles} onSave={saveScenario}>
        <MenuItem
          detail="Its eight measured phases, beside the simulator’s result"
          onSelect={() => slice.edit({ scenario: BODYTRACK })}
        >
          Two copies of bodytrack
        </MenuItem>
        <MenuItem
          detail="Known by their run time and DRAM utilization"
          onSelect={() => slice.edit({ scenario: PARSEC })}
        >
          Six PARSEC benchmarks
        </MenuItem>
        <MenuItem detail="Generated, not measured: for trying the pipeline" onSelect={addSyntheticTrace}>
          Add a synthetic bursty trace
        </MenuItem>
        <MenuItem
          detail="To see what a raw trace looks like"
          onSelect={() => download("synthetic bursts", "csv", syntheticTrace())}
        >
          Download the synthetic trace
        </MenuItem>
      </Toolbar>
      <Workloads problem={problem} errorId={ERROR_ID} />
      {scenario.value.workloads.some(isHeld) && (
        <Notice actions={<Button onClick={saveScenario}>Save the scenario file</Button>}>
          The sequence of phases is too long for a link, which carries the phases without their order. To keep
          or share all of it, save the file.
        </Notice>
      )}
      <div>
        <PhaseEditor problem={problem} errorId={ERROR_ID} />
        <TraceSettings />
        <ModelSettings problem={problem} />
      </div>
    </section>
  );
}
