// How the answer was obtained: the method, its primes, and the exact constant.

import type { JSX } from "preact";
import { Button, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import { download } from "../../../download";
import { library } from "../../../engine/library";
import type { Solution } from "../../../engine/types";
import { certain, count, counted, duration, figure, largestError, percent } from "../../../format";
import { replacedPreview } from "../solver";

/** A longer constant would make the page slow, and nobody reads it. */
const MOST_DIGITS_SHOWN = 20_000;

/** What becomes of G in ordinary floating point. */
function asDouble(lnG: number): string {
  const double = Math.exp(lnG);
  return double === Infinity ? "∞: it overflows" : double === 0 ? "0: it underflows" : figure(double);
}

export function Details({ solution, notes }: { solution: Solution; notes: string[] }): JSX.Element {
  const { method, g, ln_g, stats, relative_error } = solution;
  const preview = replacedPreview.value?.solution;
  const offBy = (measure: "throughput" | "response_time"): string =>
    percent(largestError(preview?.[measure] ?? [], solution[measure]), 2);
  const lnDigits = Math.min(Math.max(certain(ln_g ?? 0, relative_error ?? 0).digits, 1), 12);
  const facts = [
    ["Method", method],
    ["Time", `${duration(stats.seconds)} on ${counted(stats.threads, "worker")}`],
    ["Visits simulated", stats.visits && count(stats.visits)],
    ["Estimated relative error", relative_error && `under ${figure(relative_error, 2)}`],
    ["Size of the state, or points summed", stats.order && count(stats.order)],
    ["Primes", stats.primes && count(stats.primes)],
    ["Bits provided for", stats.bits && count(stats.bits)],
    ["Peak memory", stats.peak_bytes && library.bytes_in_words(stats.peak_bytes)],
    ["G as a double", g !== null && typeof ln_g === "number" && asDouble(ln_g)],
    ["ln G", typeof ln_g === "number" && figure(ln_g, lnDigits)],
  ].filter(([, value]) => value);
  return (
    <div class="details inset stack">
      {notes.map((note) => (
        <p>{note}</p>
      ))}
      {preview && (
        <p>
          The preview by {preview.method} was off by up to {offBy("throughput")} in throughput and{" "}
          {offBy("response_time")} in response time.
        </p>
      )}
      {g !== null && <Constant g={g} />}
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

function Constant({ g }: { g: string }): JSX.Element {
  const [numerator = "", denominator] = g.split("/");
  return (
    <>
      <div class="row">
        <span>
          <Term means={TERMS.constant}>Normalizing constant</Term> G, {counted(numerator.length, "digit")}
          {denominator && ` over ${count(denominator.length)}`}
        </span>
        <Button push kind="quiet" small icon="download" onClick={() => download("constant", "txt", `${g}\n`)}>
          Text
        </Button>
      </div>
      <code role="group" aria-label="The constant's digits" tabIndex={0}>
        {g.length > MOST_DIGITS_SHOWN ? `${g.slice(0, MOST_DIGITS_SHOWN)}… (the download has it all)` : g}
      </code>
    </>
  );
}
