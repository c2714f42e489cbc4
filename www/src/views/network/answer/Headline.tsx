// The verdict, and how far it can be trusted.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { AccuracyBadge, Button } from "../../../components";
import { whyNoThreads } from "../../../engine/jobs";
import { counted } from "../../../format";
import { overload } from "../overload";
import { type Answer, estimate, isPreview, isStale, shown } from "../solver";
import { Details } from "./Details";
import { Exports } from "./Exports";
import { LoadSlider } from "./LoadSlider";
import { overloadVerdict, verdict } from "./verdict";

/** On a narrow screen, leads from the model down to its answer. */
export function Gist(): JSX.Element | null {
  const answer = shown.value;
  let gist = overload.value && overloadVerdict(overload.value);
  if (answer && !gist) {
    const isRough = !answer.solution.margins && typeof answer.digits !== "number";
    gist = isStale.value ? (
      <>No result for this model yet</>
    ) : (
      <>
        {verdict(answer)}
        {isRough && " (approximate)"}
      </>
    );
  }
  if (!gist) return null;
  return (
    <button type="button" class="gist" onClick={() => document.querySelector(".result")?.scrollIntoView()}>
      {gist} ↓
    </button>
  );
}

/** Notes on figures that cannot be trusted are warnings, and stay in sight. Why a method ran is a detail. */
function splitNotes({ solution, digits }: Answer): { warnings: string[]; details: string[] } {
  const isDetail = (note: string): boolean =>
    typeof digits === "number" ||
    solution.stats.settled === true ||
    (estimate.value?.notes.includes(note) ?? false);
  return {
    warnings: solution.notes.filter((note) => !isDetail(note)),
    details: solution.notes.filter(isDetail),
  };
}

export function Headline({ isRunning }: { isRunning: boolean }): JSX.Element {
  const [isDetailed, setDetailed] = useState(false);
  const full = overload.value;
  const answer = full ? undefined : shown.value;
  const { warnings = [], details = [] } = answer ? splitNotes(answer) : {};
  const waiting = <span class="muted">{isRunning ? "Solving…" : "No result yet"}</span>;
  const stale = answer && isStale.value ? " stale" : "";
  return (
    <div class="headline">
      <h2 class={`lead${stale}`} aria-live="polite">
        {full ? overloadVerdict(full) : answer ? verdict(answer) : waiting}
      </h2>
      <LoadSlider />
      <div class="row provenance">
        {answer && (
          <span class={`row${stale}`}>
            <AccuracyBadge
              accuracy={answer.solution.accuracy}
              digits={answer.digits}
              simulated={answer.solution.method === "simulation"}
            />
            {isPreview.value ? (
              <span class="muted">Preview by {answer.solution.method}</span>
            ) : (
              <Button kind="quiet" small aria-expanded={isDetailed} onClick={() => setDetailed(!isDetailed)}>
                Details{details.length > 0 && `, ${counted(details.length, "note")}`}
              </Button>
            )}
            {stale && <span class="out-of-date">Out of date</span>}
          </span>
        )}
        <Exports />
      </div>
      {answer && isDetailed && !isPreview.value && <Details solution={answer.solution} notes={details} />}
      {warnings.map((note) => (
        <small class={stale}>{note}</small>
      ))}
      {whyNoThreads.value && <small>One thread, because {whyNoThreads.value}. The answer is the same.</small>}
    </div>
  );
}
