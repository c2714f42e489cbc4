// One of the plan's three answers: a sentence, what qualifies it, and its figures, folded.

import type { ComponentChildren, JSX } from "preact";
import { AnswerStatus } from "../../components";
import type { Answering } from "../../engine/answering";
import type { Targets } from "../../engine/types";
import type { PanelProps } from "../network/panel";
import { settings } from "./settings";

export interface PlanProps extends PanelProps {
  /** The limits as the library read them, unless none is typed or one has a mistake. */
  targets: Targets | undefined;
}

interface FindingProps {
  /** Its `data-testid`, and its name in links. */
  id: string;
  question: string;
  search: Answering<unknown>;
  isUnfinished?: boolean;
  summary: string | undefined;
  remarks: (string | undefined)[];
  /** A button that puts the answer into the model. */
  action?: JSX.Element | false;
  /** What the fold holds, in words. */
  figures: string;
  children: ComponentChildren;
}

export function Finding(props: FindingProps): JSX.Element {
  const { id, question, search, summary, remarks, action, figures, children } = props;
  const hasAnswer = summary !== undefined && (search.state === "running" || search.state === "done");
  const toggle = (isOpen: boolean): void => {
    if (isOpen !== (settings.value.mode === id)) settings.show({ mode: isOpen ? id : "" });
  };
  return (
    <section
      class="plan-answer"
      aria-label={question}
      tabIndex={-1}
      data-testid={id}
      data-state={search.state}
    >
      <h3>
        {question} {search.state === "running" && <strong>Searching…</strong>}
      </h3>
      {hasAnswer && (
        <div class={search.isCurrent ? undefined : "stale"}>
          <div class="row">
            <p class="finding" role="status">
              {summary}
            </p>
            {search.isCurrent && action}
          </div>
          <p class="muted remarks">{remarks.filter(Boolean).join(" ")}</p>
        </div>
      )}
      {search.state === "waiting" && search.task.state.value !== "cancelled" && (
        <p class="muted remarks">This has no answer until the sentence above is complete.</p>
      )}
      <AnswerStatus
        of={search}
        doing="Searching"
        goOn="Search for longer"
        isUnfinished={props.isUnfinished}
      />
      {hasAnswer && children && (
        <details open={settings.value.mode === id} onToggle={(event) => toggle(event.currentTarget.open)}>
          <summary>{figures}</summary>
          <div class="stack">{children}</div>
        </details>
      )}
    </section>
  );
}
