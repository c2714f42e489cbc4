// What the panel's sections share.

import type { ComponentChildren, JSX } from "preact";
import { AccuracyBadge, AnswerStatus } from "../../components";
import { costInWords } from "../../components/AnswerStatus";
import type { Answering } from "../../engine/answering";
import type { Accuracy, Stats } from "../../engine/types";
import { duration } from "../../format";

interface SectionProps {
  /** Its `data-testid`. */
  id: string;
  /** What it finds, such as "the joint distribution". */
  subject: string;
  of: Answering<unknown>;
  stats?: Partial<Stats>;
  children: ComponentChildren;
}

/** A result, or why it is not there. An earlier one stays, dimmed, only while the next is on its way. */
export function Section({ id, subject, of, stats, children }: SectionProps): JSX.Element {
  const { state, answer, cost } = of;
  const done = state === "done";
  return (
    <div
      class="stack"
      data-testid={id}
      data-state={state}
      data-method={cost?.method}
      data-seconds={done ? stats?.seconds : undefined}
      data-peak-bytes={done ? stats?.peak_bytes : undefined}
      data-threads={done ? stats?.threads : undefined}
    >
      <AnswerStatus of={of} id={id} doing={`Finding ${subject}`} goOn="Compute">
        {cost && `Finding ${subject} takes ${costInWords(cost)}.`}
      </AnswerStatus>
      {state === "running" && answer === undefined && <p class="muted">Finding {subject}…</p>}
      {(done || state === "running") && answer !== undefined && (
        <div class={done ? "stack" : "stack stale"}>{children}</div>
      )}
    </div>
  );
}

interface ProvenanceProps {
  accuracy: Accuracy;
  digits?: number | null;
  method: string;
  seconds: number;
  children?: ComponentChildren;
}

export function Provenance({ accuracy, digits, method, seconds, children }: ProvenanceProps): JSX.Element {
  return (
    <div class="row">
      <AccuracyBadge accuracy={accuracy} digits={digits} />
      <small>
        {method} · {duration(seconds)}
      </small>
      {children}
    </div>
  );
}
