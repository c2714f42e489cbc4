// What the panels share: their layout, the Run button, and the paper's figures.

import type { ComponentChildren, JSX } from "preact";
import { Button, Checkbox, TaskStatus } from "../../components";
import { duration, sentence } from "../../format";
import type { Experiment, Row, Shown } from "./experiment";
import { slice } from "./settings";

interface PanelProps {
  /** The finding, or the question while there is none. */
  lead: string;
  about: ComponentChildren;
  settings: ComponentChildren;
  /** For scripts. */
  state: string;
  status: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ lead, about, settings, state, status, children }: PanelProps): JSX.Element {
  return (
    <div class="lab">
      <section class="card lab-settings" aria-label="Settings">
        {settings}
      </section>
      <section class="card stack" aria-label="Results" data-testid="lab" data-state={state}>
        <h2 class="lead">{lead}</h2>
        <p class="muted lab-prose">{about}</p>
        <div class="lab-status no-print">{status}</div>
        {children}
      </section>
    </div>
  );
}

type ExperimentPanelProps<Tag> = Omit<PanelProps, "state" | "status"> & { experiment: Experiment<Tag> };

export function ExperimentPanel<Tag>({ experiment, ...panel }: ExperimentPanelProps<Tag>): JSX.Element {
  return <Panel {...panel} state={experiment.state.value} status={<Status experiment={experiment} />} />;
}

function Status<Tag>({ experiment }: { experiment: Experiment<Tag> }): JSX.Element {
  const state = experiment.state.value;
  const status = (
    <TaskStatus task={experiment.task} label={experiment.label.value} atOnce cancelTestId="lab-cancel" />
  );
  if (state === "running") return status;
  const shown = state === "done" ? experiment.shown.value : undefined;
  const text = {
    waiting: `This will take about ${duration(experiment.estimatedSeconds.value)}.`,
    done: origin(shown),
    cancelled: "Cancelled. What finished before is shown.",
    error: "",
  }[state];
  return (
    <div class="row">
      <Button
        kind={state === "waiting" ? "primary" : "plain"}
        data-testid="lab-run"
        onClick={() => experiment.start()}
      >
        {state === "waiting" ? "Run" : shown?.source === "link" ? "Measure here" : "Run again"}
      </Button>
      <span class="muted" role="status">
        {text}
      </span>
      {shown && (
        <Checkbox
          label="Share in the link"
          hint="Puts these measurements in the link, with the browser, the system and the date."
          value={slice.value.measurements === shown.measurements}
          onChange={(isShared) => slice.show({ measurements: isShared ? shown.measurements : null })}
        />
      )}
      {status}
    </div>
  );
}

function origin(shown: Shown | undefined): string {
  if (!shown || shown.source === "now") return "Measured in this browser.";
  const { where, date } = shown.measurements;
  return shown.source === "link"
    ? `From the link, and not this computer: measured in ${where}, on ${date}.`
    : `Measured in this browser on ${date}.`;
}

/** Figures from the paper, set apart from what is measured here. */
export function PaperReference(props: { place: string; children: ComponentChildren }): JSX.Element {
  const { place, children } = props;
  return (
    <aside class="lab-reference inset stack" aria-label={`From the paper: ${place}`}>
      <h3>For reference, not measured here: the paper’s {place}</h3>
      {children}
      <small>
        Makaronidis and Casale, VALUETOOLS 2011: Java on two Xeon E5540 processors, with other demands than
        these.
      </small>
    </aside>
  );
}

/** Why a trial has no time. */
export function whyUnmeasured({ trial: { outcome }, setup }: Row<unknown>): string {
  if (outcome.state === "refused") return sentence(outcome.cause);
  if (outcome.state === "skipped") return "Not run: far beyond the budget.";
  return outcome.state === "stopped" ? `Stopped after ${duration(setup.budget_seconds)}.` : "Not run yet.";
}
