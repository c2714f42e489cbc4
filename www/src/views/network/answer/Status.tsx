import type { JSX } from "preact";
import { Button, Notice, TaskStatus } from "../../../components";
import { costInWords, isSlow } from "../../../components/AnswerStatus";
import type { Model } from "../../../engine/types";
import { sentence } from "../../../format";
import { openProblem } from "../../../state/link";
import { draft } from "../../../state/model";
import { editLimits, limits } from "../../plan/settings";
import { loaded } from "../load";
import { mistakeInWords } from "../mistake";
import { overload } from "../overload";
import { settings } from "../settings";
import { estimate, problem, solve, solving, task, usable } from "../solver";

/** A plan needs a limit, so it gets a common one if it has none. */
function planFor(model: Model): void {
  if (!limits(model)) editLimits({ utilization: "80%" });
  settings.show({ tab: "plan" });
}

/** Why the result is not there, and what the user can do. */
export function Status(): JSX.Element | null {
  if (openProblem.value) {
    const { source, problem, openAnyway } = openProblem.value;
    const actions = (
      <>
        {openAnyway && <Button onClick={openAnyway}>Open it to fix</Button>}
        <Button onClick={() => (openProblem.value = undefined)}>Dismiss</Button>
      </>
    );
    return (
      <Notice kind="error" actions={actions}>
        <strong>{source} did not open.</strong> {sentence(problem.message)} The model on the screen is as it
        was.
      </Notice>
    );
  }
  if (overload.value) {
    const plan = (
      <Button onClick={() => overload.value && planFor(overload.value.model)}>Find what to buy</Button>
    );
    return (
      <Notice kind="warning" actions={settings.value.tab !== "plan" && plan}>
        {overload.value.remedy}
      </Notice>
    );
  }
  if (loaded.value.problem) {
    // The editor announces it, beside the cell.
    return <p class="notice">{mistakeInWords(loaded.value.problem, draft.value)}</p>;
  }
  if (problem.value) {
    const { kind, message } = problem.value;
    return (
      <Notice kind="error" actions={kind === "internal" && <SolveButton text="Try again" />}>
        {sentence(message)}
      </Notice>
    );
  }
  if (solving.value === "waiting") return <Offer />;
  const cost = estimate.value;
  if (!isSlow(task, cost)) return null;
  const doing = cost?.method === "simulation" ? "Simulating" : usable.value ? "Refining" : "Solving";
  // Once there is progress, that tells the time better.
  const label = cost && !task.progress.value ? `${doing}, in ${costInWords(cost)}:` : doing;
  return <TaskStatus task={task} label={label} atOnce cancelTestId="cancel" />;
}

function SolveButton({ text, small }: { text: string; small?: boolean }): JSX.Element {
  return (
    <Button kind={small ? "plain" : "primary"} small={small} data-testid="solve" onClick={() => solve(true)}>
      {text}
    </Button>
  );
}

/** Work that waits for a click. */
function Offer(): JSX.Element {
  const cost = estimate.value;
  // With trustworthy figures on the screen, the rest is an extra.
  if (usable.value && cost) {
    const more = cost.method === "simulation" ? "Narrow the margins" : "Find more digits";
    return (
      <p class="row no-print">
        <SolveButton
          small
          text={`${cost.accuracy === "exact" ? "Solve exactly" : more}: ${costInWords(cost)}`}
        />
      </p>
    );
  }
  return (
    <Notice actions={<SolveButton text="Solve" />}>
      <strong>{task.state.value === "cancelled" ? "Cancelled." : "This is a long solve."}</strong>{" "}
      {cost && `The ${cost.accuracy} answer takes ${costInWords(cost)}.`}
    </Notice>
  );
}
