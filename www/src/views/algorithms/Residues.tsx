import type { JSX } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import { DataTable, Notice, TaskStatus, Term } from "../../components";
import { TERMS } from "../../content/terms";
import { useTask } from "../../engine/task";
import type { Recombination, RecombinationStep } from "../../engine/types";
import { count, counted } from "../../format";
import { Panel } from "./Panel";
import { Setting, WorkersField, ownName } from "./fields";
import { gridModel, ownModel, settings, workers } from "./settings";

const SOLVER_CEILING = 2 ** 27;

export function Residues(): JSX.Element {
  const { residueSource, residueJobs, ceiling } = settings.value;
  const own = residueSource === "own" ? ownModel.value : undefined;
  const { name, json } = own ?? gridModel({ classes: 3, queues: 4 }, residueJobs);
  const task = useTask<Recombination>();
  const pool = workers.value;
  useEffect(
    () => task.start((run) => run("lab_residues", [json, ceiling], { workers: pool })),
    [task, json, ceiling, pool],
  );
  const found = task.state.value === "done" ? task.result.value : undefined;
  return (
    <Panel
      state={task.state.value}
      status={<TaskStatus task={task} label="Computing the remainders" cancelTestId="lab-cancel" />}
      lead={
        found
          ? `${count(found.needed)} of these ${counted(found.steps.length, "remainder")} pin down a number of ${counted(found.integer.length, "digit")}`
          : "How do remainders give back a long number?"
      }
      about={
        <>
          vertex never computes with the <Term means={TERMS.constant}>normalizing constant</Term> G of “{name}
          ” itself. Workers find its remainders by many primes, 16 at a time, and the Chinese remainder
          theorem joins them.
          {ceiling < SOLVER_CEILING &&
            ` To keep the numbers readable, these primes are below ${count(ceiling)}; a real solve takes fewer, of 27 bits.`}
        </>
      }
      settings={
        <>
          <Setting
            name="residueSource"
            label="Model"
            text={(source) => (source === "own" ? ownName() : "A small example")}
          />
          {!own && <Setting name="residueJobs" label="Jobs" />}
          <Setting
            name="ceiling"
            label="Primes"
            text={(top) => (top < SOLVER_CEILING ? `Below ${count(top)}` : "Of 27 bits, as in a solve")}
          />
          <WorkersField />
        </>
      }
    >
      {found && <Explorer key={`${found.integer} ${ceiling}`} found={found} />}
    </Panel>
  );
}

function Explorer({ found }: { found: Recombination }): JSX.Element {
  const { steps, needed, integer, g, unlucky, bound_bits } = found;
  const [used, setUsed] = useState(Math.min(3, needed));
  const id = useId();
  const busy = [...new Set(steps.map(({ worker }) => worker))].sort((a, b) => a - b);
  return (
    <>
      <p class="lab-number">
        {g === integer ? "G" : "G, in whole units,"} ={" "}
        <strong data-testid="residue-integer">{integer}</strong>
      </p>
      {busy.map((worker) => (
        <div class="stack lab-worker">
          <h3>Computed by worker {worker + 1}</h3>
          <ul class="lab-residues">
            {steps.map(
              (step, index) =>
                step.worker === worker && (
                  <li class={index < used ? "used" : undefined}>
                    <strong>{step.remainder}</strong> <small>mod {step.prime}</small>
                  </li>
                ),
            )}
          </ul>
        </div>
      ))}
      {busy.length === 1 && workers.value > 1 && (
        <small>
          Work this short can be over before a second worker wakes. With more jobs, the workers share it.
        </small>
      )}
      {unlucky.length > 0 && (
        <Notice>
          Unlucky primes, dropped because the recurrence would divide by a multiple of them:{" "}
          {unlucky.join(", ")}.
        </Notice>
      )}
      <div class="field lab-slider">
        <label for={id}>Remainders joined: {used}</label>
        <input
          id={id}
          type="range"
          min={1}
          max={steps.length}
          value={used}
          onInput={(event) => setUsed(event.currentTarget.valueAsNumber)}
        />
      </div>
      <Step step={steps[used - 1]} before={steps[used - 2]} integer={integer} />
      <p class="muted lab-prose">
        A bound known beforehand says that G has at most {count(bound_bits)} bits, so{" "}
        {counted(needed, "prime")} are sure to be enough. The others change nothing, which makes them a check.
      </p>
      <details>
        <summary>Every step</summary>
        <DataTable
          label="The steps of the recombination"
          columns={[
            "Prime",
            "Remainder",
            "Worker",
            "Multiple added",
            "Least number with all remainders so far",
          ]}
          rows={steps.map(({ prime, remainder, worker, digit, value }) => [
            String(prime),
            String(remainder),
            worker + 1,
            digit,
            <code>{value}</code>,
          ])}
        />
      </details>
    </>
  );
}

type StepProps = { integer: string } & Record<"step" | "before", RecombinationStep | undefined>;

function Step({ step, before, integer }: StepProps): JSX.Element | null {
  if (!step) return null;
  return (
    <div class="inset stack" aria-live="polite">
      <p>
        {before
          ? `Adding a multiple of the earlier primes’ product keeps their remainders. Exactly one factor below ${step.prime} also leaves ${step.remainder} mod ${step.prime}:`
          : `The least number that leaves ${step.remainder} mod ${step.prime}:`}
      </p>
      <p class="lab-number">
        {before && `${before.value} + ${step.digit} × ${before.product} = `}
        <strong data-testid="residue-value">{step.value}</strong>
      </p>
      <p>
        {step.value === integer ? (
          <strong>This is G.</strong>
        ) : (
          "This is not G yet: the product of the primes is still too small."
        )}
      </p>
    </div>
  );
}
