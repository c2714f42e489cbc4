// The fitted model: how well it agrees, its load, its work, and its doubts.

import type { JSX } from "preact";
import { Button, Checkbox, DataTable, Notice, Segmented, Term, WithMargin } from "../../components";
import { library } from "../../engine/library";
import type { Fit } from "../../engine/types";
import { counted, percent } from "../../format";
import { asDraft, fileNotes, openModel } from "../network/files";
import { rememberFit } from "../network/measuring";
import { withUnit } from "../network/units";
import { CheckCharts } from "./Check";
import type { Choose, FitChoices } from "./choices";

const LOADS = [
  ["peak", "Peak"],
  ["mean", "Mean"],
] as const;

interface OutcomeProps {
  fit: Fit;
  isCurrent: boolean;
  choices: FitChoices;
  choose: Choose;
}

export function Outcome({ fit, isCurrent, choices, choose }: OutcomeProps): JSX.Element {
  const { model, agreement, warnings } = fit;
  const notes = fit.notes.filter((note) => !warnings.includes(note));
  const hasUsers = typeof model.measured?.mean.users === "number";
  const hasBusy = fit.samples.some((own) => own.length > 0);
  return (
    <div class={isCurrent ? "stack" : "stack stale"}>
      <p class="lead" role="status">
        {agreement.summary}
      </p>
      {warnings.length > 0 && (
        <Notice kind="warning">
          {warnings.map((warning) => (
            <p>{warning}</p>
          ))}
        </Notice>
      )}
      <div class="row">
        <Button kind="primary" disabled={!isCurrent} onClick={() => makeModel(fit)}>
          Make it the model
        </Button>
        <span>at {library.load_in_words(JSON.stringify(model))}</span>
        <span class="push" />
        <Segmented label="Load" options={LOADS} value={choices.load} onChange={(load) => choose({ load })} />
      </div>
      <CheckCharts model={model} agreement={agreement} />
      <Work {...fit} />
      <div class="row">
        {hasUsers && hasBusy && (
          <Checkbox
            label="A fixed number of users"
            hint="They wait for each answer and then think, as in the test. Otherwise requests arrive at a fixed rate."
            value={choices.withUsers}
            onChange={(withUsers) => choose({ withUsers })}
          />
        )}
        {(choices.withBackground || fit.background.some((share) => share > 0)) && (
          <Checkbox
            label="Keep the background load, as one more class"
            value={choices.withBackground}
            onChange={(withBackground) => choose({ withBackground })}
          />
        )}
      </div>
      <details>
        <summary>{counted(notes.length, "note")} on the fit</summary>
        <ul>
          {notes.map((note) => (
            <li>{note}</li>
          ))}
        </ul>
      </details>
    </div>
  );
}

function Work({ model, demands, margins, background, r_squared }: Fit): JSX.Element {
  const classes = model.classes.slice(0, demands[0]?.length);
  const row = (name: string, k: number): (JSX.Element | string)[] => [
    name,
    ...classes.map((_, r) => <WithMargin value={demands[k]?.[r]} margin={margins[k]?.[r]} />),
    percent(background[k] ?? 0),
    r_squared[k]?.toFixed(3) ?? "–",
  ];
  return (
    <>
      <h3>{withUnit("Work per request", model)}</h3>
      <DataTable
        label="Fitted work"
        columns={[
          "Station",
          ...classes.map(({ name }) => name),
          <Term means="How busy the station is without any requests.">Background</Term>,
          <Term means="The share of the changes in how busy it is that the requests explain; 1 is all.">
            R²
          </Term>,
        ]}
        rows={model.stations.map(({ name }, k) => row(name, k))}
      />
    </>
  );
}

function makeModel(fit: Fit): void {
  const source = fit.model.measured?.source ?? "";
  const model = { ...asDraft(fit.model), name: /^(.+?)\.\w/.exec(source)?.[1] ?? "Fitted model" };
  const heading = `The work was fitted to ${counted(fit.intervals, "interval")} of ${source}.`;
  openModel(model);
  requestAnimationFrame(() => document.getElementById("results")?.focus());
  fileNotes.value = { heading, notes: [...widestMargin(fit), ...fit.warnings], model };
  // The load may be changed later, and is then named anew.
  const lasting = fit.notes.filter((note) => !note.startsWith("The model has the"));
  rememberFit(model, [heading, ...widestMargin(fit), ...lasting]);
}

/** The model's results take the work as exact, so its doubt is said in words. */
function widestMargin({ demands, margins }: Fit): string[] {
  const shares = demands.flatMap((row, k) =>
    row.flatMap((demand, r) => {
      const margin = margins[k]?.[r];
      return demand > 0 && typeof margin === "number" ? [margin / demand] : [];
    }),
  );
  if (shares.length === 0) return [];
  const widest = Math.ceil(100 * Math.max(...shares));
  return [`Its 95% margins are at most ${widest}%; the results take it as exact.`];
}
