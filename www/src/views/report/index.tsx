// The report: one HTML page that needs nothing else, with the conclusion first.

import type { JSX } from "preact";
import { render } from "preact-render-to-string";
import { standaloneSvg } from "../../components/Chart";
import { type Table, TableContent } from "../../components/DataTable";
import { attempt } from "../../engine/failure";
import { runJob } from "../../engine/jobs";
import { library } from "../../engine/library";
import type { Agreement, Model } from "../../engine/types";
import { counted } from "../../format";
import { currentLink } from "../../state/link";
import { draft, soundModel } from "../../state/model";
import { checkCharts } from "../fit/Check";
import { overloadVerdict, verdict } from "../network/answer/verdict";
import { atLoad, loadFactor, loadInWords } from "../network/load";
import { provenance } from "../network/measuring";
import { type Overload, overload } from "../network/overload";
import { type Answer, usable } from "../network/solver";
import style from "./report.css?inline";
import { type Screen, panelSettled, readScreen } from "./screen";
import { modelTables, resultTables } from "./tables";

/** The file runs nothing and fetches nothing, whatever a model's texts hold. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";
const CHECK_HEIGHT = 220;

/** Of the model on the screen. Nothing if that has no outcome by the time that the open panel has its answers. */
export async function report(): Promise<string | undefined> {
  await panelSettled();
  const { model, json } = soundModel.value ?? {};
  const full = overload.value;
  const answer = full ? undefined : usable.value;
  if (!model || !json || !(full ?? answer)) return undefined;
  const agreement = model.measured && (await runJob("check_measured", [json]));
  return `<!doctype html>\n${render(<Report {...{ model, answer, full, agreement }} />)}\n`;
}

interface ReportProps {
  /** As typed. */
  model: Model;
  answer: Answer | undefined;
  full: Overload | undefined;
  agreement: Agreement | undefined;
}

/** "today’s load, 175 users" */
function loadOf({ answer }: ReportProps): string {
  const factor = answer?.load ?? loadFactor.value;
  const scaled = answer?.model ?? atLoad(factor);
  const measured = library.load_in_words(JSON.stringify(scaled));
  return measured ?? `${factor === 1 ? "" : `${factor} times `}today’s load (${loadInWords(scaled)})`;
}

function Report(props: ReportProps): JSX.Element {
  const { model, answer, full, agreement } = props;
  const { paragraphs, tables, charts } = readScreen();
  const title = model.name ?? "Untitled model";
  const link = attempt(() => currentLink()).value;
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content={POLICY} />
        <title>{title}</title>
        <style dangerouslySetInnerHTML={{ __html: style }} />
      </head>
      <body>
        <h1>{title}</h1>
        <p class="muted">Made with exaq on {new Date().toLocaleDateString("en-US", { dateStyle: "long" })}</p>

        <h2>Conclusion</h2>
        {paragraphs.map(({ text, isFinding }) => (
          <p class={isFinding ? "lead" : undefined}>{text}</p>
        ))}
        <p class={paragraphs.some(({ isFinding }) => isFinding) ? undefined : "lead"}>
          With nothing changed, at {loadOf(props)}: {answer && verdict(answer)}
          {full && overloadVerdict(full)}. {full?.remedy}
        </p>
        <Charts charts={charts} />
        <Tables tables={tables} />

        {answer && <h2>The model’s results</h2>}
        {answer && <Tables tables={resultTables(answer)} />}

        {agreement && (
          <>
            <h2>Against the measurements</h2>
            <p>
              {agreement.summary} They are from {model.measured?.source}.
            </p>
            <Charts
              charts={checkCharts(model, agreement).map((spec) => ({
                title: spec.title,
                accuracy: "",
                svg: standaloneSvg(spec, CHECK_HEIGHT),
              }))}
            />
          </>
        )}

        <h2>Assumptions and accuracy</h2>
        <ul>
          {assumptions(props).map((sentence) => (
            <li>{sentence}</li>
          ))}
        </ul>

        <h2>The model</h2>
        {model.description && <p class="description">{model.description}</p>}
        <Tables tables={modelTables(model)} />

        <h2>Its link</h2>
        <p class="link">
          {link ? <a href={link}>{link}</a> : "The model is too large for a link. Save it as a file."}
        </p>
      </body>
    </html>
  );
}

function Charts({ charts }: Pick<Screen, "charts">): JSX.Element {
  return (
    <>
      {charts.map(({ title, accuracy, svg }) => (
        <figure>
          <figcaption>
            {title} <span class="muted">{accuracy}</span>
          </figcaption>
          {/* The library escapes all text in it. */}
          <div dangerouslySetInnerHTML={{ __html: svg }} />
        </figure>
      ))}
    </>
  );
}

function Tables({ tables }: { tables: Table[] }): JSX.Element {
  return (
    <>
      {tables.map(({ label, columns, rows }) => (
        <table>
          <caption>{label}</caption>
          <TableContent columns={columns} rows={rows} />
        </table>
      ))}
    </>
  );
}

function accuracy({ solution, digits }: Answer): string {
  const by = `The model’s results come from the method ${solution.method}`;
  if (solution.method === "simulation") {
    return `The model’s results are simulated, from ${counted(solution.stats.visits ?? 0, "visit")}. Each margin is a 95% confidence interval.`;
  }
  if (solution.accuracy === "exact") return `${by}, and are exact.`;
  if (typeof digits === "number")
    return `${by}, and by its estimate of its error are good to ${counted(digits, "digit")}.`;
  return solution.accuracy === "floating"
    ? `${by}, an exact formula in floating point.`
    : `${by}, an approximation with no bound on its error.`;
}

function assumptions({ model, answer }: ReportProps): string[] {
  const isPoisson = model.classes.some(({ arrival_rate, variability }) => arrival_rate && !variability);
  return [
    ...(answer ? [accuracy(answer)] : []),
    "The figures describe the steady state under a constant load. They are only as good as the model’s inputs.",
    ...(isPoisson
      ? ["Requests arrive at random, as Poisson streams, unless their class has a variability."]
      : []),
    ...provenance(draft.value),
    ...(answer?.solution.notes ?? []),
  ];
}
