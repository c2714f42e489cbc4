// The verdict, and how it was obtained.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { AccuracyBadge, Button, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import { download } from "../../../download";
import { library } from "../../../engine/library";
import { whyNoThreads } from "../../../engine/jobs";
import type { Solution } from "../../../engine/types";
import { certain, count, counted, duration, figure, percent } from "../../../format";
import { saveReport } from "../files";
import { type Answer, estimate, isCurrent, isPreview, replacedPreview, shown, usable } from "../solver";
import { verdict } from "./verdict";

/** A longer constant would make the page slow, and nobody reads it. */
const MOST_DIGITS_SHOWN = 20_000;

/** On a narrow screen, leads from the model down to its answer. */
export function Gist(): JSX.Element | null {
  const answer = shown.value;
  if (!answer) return null;
  const { accuracy } = answer.solution;
  return (
    <button type="button" class="gist" onClick={() => document.querySelector(".result")?.scrollIntoView()}>
      {isCurrent.value ? verdict(answer) : "No result for this model yet"}
      {isCurrent.value &&
        accuracy === "approximate" &&
        typeof answer.digits !== "number" &&
        " (approximate)"}{" "}
      ↓
    </button>
  );
}

/** The largest relative difference between two lists of figures. */
function largestError(approximate: (number | null)[], exact: (number | null)[]): string {
  const errors = exact.map((value, r) => (value ? Math.abs((approximate[r] ?? 0) / value - 1) : 0));
  return percent(Math.max(...errors), 2);
}

export function Headline({ answer }: { answer: Answer }): JSX.Element {
  const [detailed, setDetailed] = useState(false);
  const { solution } = answer;
  const { seconds, primes, visits, threads } = solution.stats;
  const preview = replacedPreview.value?.solution;
  // With a known error, why this method ran is a detail.
  const choice = typeof answer.digits === "number" ? (estimate.value?.notes ?? []) : [];
  const how = [
    solution.method,
    duration(seconds),
    primes && counted(primes, "prime"),
    visits && counted(visits, "visit"),
    counted(threads, "worker"),
  ];
  return (
    <div class={isCurrent.value ? "headline" : "headline stale"}>
      <h2 class="lead" aria-live="polite">
        {verdict(answer)}
      </h2>
      <div class="row provenance">
        <AccuracyBadge
          accuracy={solution.accuracy}
          digits={answer.digits}
          simulated={solution.method === "simulation"}
        />
        <span class="muted">
          {isPreview.value ? `Preview by ${solution.method}` : how.filter(Boolean).join(" · ")}
        </span>
        {!isPreview.value && (
          <Button kind="quiet" small aria-expanded={detailed} onClick={() => setDetailed(!detailed)}>
            {solution.g === null ? "Details" : "Exact constant"}
          </Button>
        )}
        {!isCurrent.value && <span class="out-of-date push">Out of date</span>}
        {usable.value && (
          <span class="push no-print">
            <Button
              kind="quiet"
              small
              icon="download"
              title="One page to print or send: the conclusion, the charts, the assumptions and the model"
              data-testid="save-report"
              onClick={() => void saveReport(answer)}
            >
              Report
            </Button>
          </span>
        )}
      </div>
      {detailed && !isPreview.value && <Details solution={solution} />}
      {solution.notes.map((note) => (detailed || !choice.includes(note)) && <small>{note}</small>)}
      {preview && (
        <small>
          The preview by {preview.method} was off by up to{" "}
          {largestError(preview.throughput, solution.throughput)} in throughput and{" "}
          {largestError(preview.response_time, solution.response_time)} in response time.
        </small>
      )}
      {whyNoThreads.value && <small>One thread, because {whyNoThreads.value}. The answer is the same.</small>}
    </div>
  );
}

function Details({ solution }: { solution: Solution }): JSX.Element {
  const { g, ln_g, stats, relative_error } = solution;
  const [numerator = "", denominator] = g?.split("/") ?? [];
  const length =
    counted(numerator.length, "digit") + (denominator ? ` over ${count(denominator.length)}` : "");
  const lnDigits = Math.min(Math.max(certain(ln_g ?? 0, relative_error ?? 0).digits, 1), 12);
  const facts = [
    ["ln G", typeof ln_g === "number" && figure(ln_g, lnDigits)],
    ["Relative error, at most", relative_error && figure(relative_error, 2)],
    [
      solution.method === "contour" ? "Points on the contour" : "Size of the state",
      stats.order && count(stats.order),
    ],
    ["Bits provided for", stats.bits && count(stats.bits)],
    ["Peak memory", stats.peak_bytes && library.bytes_in_words(stats.peak_bytes)],
  ].filter(([, value]) => value);
  return (
    <div class="details stack">
      {g !== null && (
        <>
          <div class="row">
            <span>
              <Term means={TERMS.constant}>Normalizing constant</Term> G, {length}
            </span>
            <span class="push" />
            <Button kind="quiet" small icon="download" onClick={() => download("constant", "txt", `${g}\n`)}>
              Text
            </Button>
          </div>
          <code role="group" aria-label="The constant's digits" tabIndex={0}>
            {g.length > MOST_DIGITS_SHOWN ? `${g.slice(0, MOST_DIGITS_SHOWN)}… (the download has it all)` : g}
          </code>
        </>
      )}
      <dl>
        {facts.map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
