// The report: one HTML page that needs nothing else, with the conclusion first.

import type { JSX } from "preact";
import { render } from "preact-render-to-string";
import { attempt } from "../../engine/failure";
import { counted } from "../../format";
import { currentLink } from "../../state/link";
import { draft } from "../../state/model";
import { verdict } from "../network/answer/verdict";
import { provenance } from "../network/measuring";
import type { Answer } from "../network/solver";
import style from "./report.css?inline";
import { type Table, readScreen } from "./screen";
import { modelTables, resultTables } from "./tables";

/** The file runs nothing and fetches nothing, whatever a model's texts hold. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

export function report(answer: Answer): string {
  return `<!doctype html>\n${render(<Report answer={answer} />)}\n`;
}

function Report({ answer }: { answer: Answer }): JSX.Element {
  const { model } = answer;
  const { findings, remarks, tables, charts } = readScreen();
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
        {findings.map((finding) => (
          <p class="lead">{finding}</p>
        ))}
        <p class={findings.length > 0 ? undefined : "lead"}>
          {verdict(answer)}
          {findings.length > 0 && ", in the model as it is"}.
        </p>
        {remarks.map((remark) => (
          <p>{remark}</p>
        ))}
        {charts.map(({ title, accuracy, svg }) => (
          <figure>
            <figcaption>
              {title} <span class="muted">{accuracy}</span>
            </figcaption>
            {/* The library escapes all text in it. */}
            <div dangerouslySetInnerHTML={{ __html: svg }} />
          </figure>
        ))}
        <Tables tables={tables} />

        <h2>The model’s results</h2>
        <Tables tables={resultTables(answer)} />

        <h2>Assumptions and accuracy</h2>
        <ul>
          {assumptions(answer).map((sentence) => (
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

function Tables({ tables }: { tables: Table[] }): JSX.Element {
  return (
    <>
      {tables.map(({ label, columns, rows }) => (
        <table>
          <caption>{label}</caption>
          <thead>
            <tr>
              {columns.map((column) => (
                <th scope="col">{column}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(([head, ...cells]) => (
              <tr>
                <th scope="row">{head}</th>
                {cells.map((cell) => (
                  <td>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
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
  if (typeof digits === "number") return `${by}, and are good to ${counted(digits, "digit")}.`;
  return solution.accuracy === "floating"
    ? `${by}, an exact formula in floating point.`
    : `${by}, an approximation with no bound on its error.`;
}

function assumptions(answer: Answer): string[] {
  const { model, solution } = answer;
  const isPoisson = model.classes.some(({ arrival_rate, variability }) => arrival_rate && !variability);
  return [
    accuracy(answer),
    "The figures describe the steady state under a constant load. They are only as good as the model’s demands.",
    ...(isPoisson ? ["Open classes without a variability arrive at random, as Poisson streams."] : []),
    ...provenance(draft.value),
    ...solution.notes,
  ];
}
