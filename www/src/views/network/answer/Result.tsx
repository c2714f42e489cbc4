import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Button, Notice, Tabs, TaskStatus } from "../../../components";
import { costInWords, isSlow } from "../../../components/AnswerStatus";
import { lazy } from "../../../components/lazy";
import { sentence } from "../../../format";
import { openProblem } from "../../../state/link";
import { isOverloaded, modelProblem, validModel } from "../../../state/model";
import { show, state } from "../../../state/store";
import { reading, saveResults, saveResultsTable } from "../files";
import type { PanelProps } from "../panel";
import { pinAnswer, pinnedAccuracy, unpin } from "../pin";
import { chooseStations, chosenStations, method, settings } from "../settings";
import { simulationOptions } from "../simulation";
import { type Answer, estimate, shown, solve, solving, task, usable } from "../solver";
import { Headline } from "./Headline";
import { Overview } from "./Overview";

const TABS = [
  ["overview", "Overview"],
  ["response", "Response times"],
  ["whatif", "What if"],
  ["plan", "Plan"],
  ["distribution", "Distributions"],
] as const;

const PANELS = {
  response: lazy<PanelProps>("response", () => import("../../response")),
  whatif: lazy<PanelProps>("whatif", () => import("../../whatif")),
  plan: lazy<PanelProps>("plan", () => import("../../plan")),
  distribution: lazy<PanelProps>("distribution", () => import("../../distribution")),
};

const tab = computed(() => TABS.find(([id]) => id === settings.value.tab)?.[0] ?? "overview");
const options = computed(() => ({
  ...simulationOptions.value,
  method: method.value === "auto" ? "quick" : method.value,
}));

const resultState = computed(() => {
  if (reading.value) return "running";
  return (openProblem.value ?? modelProblem.value) ? "error" : solving.value;
});

export function Result(): JSX.Element {
  const answer = shown.value;
  const stats = usable.value?.solution.stats;
  return (
    <section
      class="card stack result"
      aria-label="Results"
      aria-busy={reading.value}
      data-testid="result"
      data-state={resultState.value}
      data-digits={usable.value?.digits ?? undefined}
      data-seconds={stats?.seconds}
      data-peak-bytes={stats?.peak_bytes}
      data-threads={stats?.threads}
      data-method={usable.value?.solution.method}
    >
      <Status />
      {answer ? (
        <Headline answer={answer} />
      ) : (
        <h2 class="lead muted">{resultState.value === "running" ? "Solving…" : "No result yet"}</h2>
      )}
      <div class="row result-bar no-print">
        <Tabs
          label="Results"
          panelId="result-panel"
          options={TABS}
          value={tab.value}
          onChange={(tab) => settings.show({ tab })}
        />
        <Actions answer={usable.value} />
      </div>
      <div id="result-panel" role="tabpanel" aria-label={TABS.find(([id]) => id === tab.value)?.[1]}>
        {tab.value === "overview" ? answer && <Overview answer={answer} /> : <Panel name={tab.value} />}
      </div>
    </section>
  );
}

function Panel({ name }: { name: keyof typeof PANELS }): JSX.Element | null {
  const lastValid = useRef(validModel.value);
  lastValid.current = validModel.value ?? lastValid.current;
  const Content = PANELS[name];
  // The Plan panel reads an overloaded model for itself.
  const isPlanning = name === "plan" && isOverloaded.value;
  const valid =
    lastValid.current ?? (isPlanning ? { model: { classes: [], stations: [] }, json: "" } : undefined);
  if (!valid) return null;
  return (
    <div class={validModel.value || isPlanning ? undefined : "stale"}>
      <Content
        {...valid}
        solution={usable.value?.solution}
        options={options.value}
        stations={chosenStations.value}
        chooseStations={chooseStations}
      />
    </div>
  );
}

/** Why the result is not there yet, and what the user can do. */
function Status(): JSX.Element | null {
  const cost = estimate.value;
  const needs = cost && costInWords(cost);
  const isSimulated = cost?.method === "simulation";
  const solveButton = (text: string): JSX.Element => (
    <Button kind="primary" data-testid="solve" onClick={() => solve(true)}>
      {text}
    </Button>
  );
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
  if (modelProblem.value) {
    const verdict = isOverloaded.value
      ? "The system is overloaded, so it has no steady state."
      : "The model has a mistake.";
    const size = (): void =>
      show({
        plan: { ...(state.value.plan as object), mode: "sizing" },
        network: { ...settings.value, tab: "plan" },
      });
    return (
      <p class="notice error">
        <span>
          {verdict} {sentence(modelProblem.value.message)}
        </span>
        {isOverloaded.value && tab.value !== "plan" && (
          <Button onClick={size}>Find the servers it needs</Button>
        )}
      </p>
    );
  }
  if (task.problem.value) {
    const { kind, message } = task.problem.value;
    return (
      <Notice kind="error" actions={kind === "internal" && solveButton("Try again")}>
        {sentence(message)}
      </Notice>
    );
  }
  if (resultState.value === "waiting") {
    // With trustworthy figures on the screen, the rest is an offer.
    if (usable.value && cost) {
      const more = isSimulated ? "Narrow the margins" : "Find more digits";
      const goal = cost.accuracy === "exact" ? "Solve exactly" : more;
      return (
        <p class="row muted no-print">
          <Button small data-testid="solve" onClick={() => solve(true)}>
            {goal}: {needs}
          </Button>
        </p>
      );
    }
    return (
      <Notice actions={solveButton("Solve")}>
        <strong>{task.state.value === "cancelled" ? "Cancelled." : "This is a long solve."}</strong>{" "}
        {cost && `The ${cost.accuracy} answer, by ${cost.method}, takes ${needs ?? ""}.`}
      </Notice>
    );
  }
  const refining = usable.value ? "Refining" : "Solving";
  return isSlow(task, cost) ? (
    <TaskStatus
      task={task}
      label={needs ? `${isSimulated ? "Simulating" : refining}, in ${needs}:` : "Preparing:"}
      atOnce
      cancelTestId="cancel"
    />
  ) : null;
}

function Actions({ answer }: { answer: Answer | undefined }): JSX.Element {
  const isPinned = pinnedAccuracy.value !== undefined;
  return (
    <span class="result-actions push">
      <Button
        kind="quiet"
        small
        icon="pin"
        title="Keep these figures, and see how later ones differ"
        aria-pressed={isPinned}
        disabled={!answer && !isPinned}
        onClick={() => (isPinned ? unpin() : answer && pinAnswer(answer))}
      >
        Pin
      </Button>
      <Button
        kind="quiet"
        small
        icon="download"
        label="Download the results as JSON"
        data-testid="download-results"
        disabled={!answer}
        onClick={() => answer && saveResults(answer)}
      >
        JSON
      </Button>
      <Button
        kind="quiet"
        small
        icon="download"
        label="Download the results as CSV"
        disabled={!answer}
        onClick={() => answer && saveResultsTable(answer)}
      >
        CSV
      </Button>
    </span>
  );
}
