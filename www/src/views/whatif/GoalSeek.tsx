import type { JSX } from "preact";
import {
  AccuracyBadge,
  AnswerStatus,
  Button,
  Chart,
  type Choices,
  Notice,
  TextField,
  withErrorBar,
} from "../../components";
import { library } from "../../engine/library";
import { useAnswer } from "../../engine/answering";
import type { ChartSpec, Finding, Model, Parameter, Quantity, SweepAxis } from "../../engine/types";
import { percent, plainFigure, toDigits } from "../../format";
import { edit } from "../../state/store";
import { asDraft } from "../network/files";
import type { PanelProps } from "../network/panel";
import { withUnit } from "../network/units";
import { ChoiceField, axisLabel, fieldError } from "./parts";
import {
  ALL,
  UNSET,
  choose,
  index,
  isTime,
  named,
  quantities,
  settings,
  simulatedQuantities,
  varied,
} from "./settings";

/** Enough for most verdicts; the library settles a near tie with more. */
const FIRST_DIGITS = 4;

/** A link that names no aim means the first one that fits its model, so new ones go last. */
const AIMS: Choices<Parameter> = [
  ["population", "Most users"],
  ["total_population", "Most users in all"],
  ["servers", "Fewest servers"],
  ["arrival_rate", "Most arrivals"],
  ["replicas", "Fewest replicas"],
  ["pool_size", "Smallest pool"],
];

interface Answer {
  finding: Finding;
  axis: SweepAxis;
  spec: ChartSpec;
}

export function GoalSeek({ model, json, options }: PanelProps): JSX.Element {
  const { find, findClass, findStation, keep, keepClass, keepStation, target } = settings.value;
  const vary = varied(model, AIMS, { parameter: find, class: findClass, station: findStation });
  const kept = choose(
    quantities(["response_time", "wait", "utilization", "queue_length", ...simulatedQuantities(model)]),
    keep,
  );
  const quantity = kept?.value ?? "response_time";
  const byLoad = quantity === "utilization";
  const isOfRequests = quantity === "wait" || simulatedQuantities(model).includes(quantity);
  const classes: Choices<number> = [
    [ALL, isOfRequests ? "Every class" : "All together"],
    ...(model.classes.length > 1 ? named(model.classes) : []),
  ];
  const stations: Choices<number> = [
    [ALL, byLoad ? "The busiest" : "All together"],
    ...named(model.stations),
  ];
  const ofClass = choose(classes, keepClass, byLoad ? ALL : vary?.class?.value);
  const atStation = isOfRequests
    ? undefined
    : choose(stations, keepStation, byLoad ? vary?.station?.value : ALL);
  const measure = { quantity, class: index(ofClass) ?? undefined, station: index(atStation) ?? undefined };

  const seeking = useAnswer<Answer>(
    [json, vary?.form, measure, target, options],
    async ({ run, patience }) => {
      if (!vary || !target.trim()) return undefined;
      const solving = { ...options, digits: FIRST_DIGITS };
      const finding = await run("seek_goal", [json, vary.form, measure, target, patience, solving]);
      const axis = library.sweep_axis(json, vary.form);
      return { finding, axis, spec: trialsChart(model, quantity, axis, finding) };
    },
  );

  if (!vary) return <Notice>This model has nothing for goal seek to vary.</Notice>;
  const { answer, isCurrent } = seeking;
  const finding = isCurrent ? answer?.finding : undefined;
  const best = finding?.outcome === "found" ? finding.value : undefined;
  const apply = (value: number): void =>
    edit({ model: asDraft(library.apply_value(json, vary.form, String(value))) });
  return (
    <div class="stack" data-testid="goal" data-state={seeking.state}>
      <div class="fields">
        <ChoiceField label="Find" choice={vary.parameter} onChange={(find) => settings.edit({ find })} />
        <ChoiceField
          label="Class"
          choice={vary.class}
          onChange={(findClass) => settings.edit({ findClass })}
        />
        <ChoiceField
          label={vary.parameter.value === "pool_size" ? "Pool" : "Station"}
          choice={vary.station}
          onChange={(findStation) => settings.edit({ findStation })}
        />
      </div>
      <div class="fields">
        <ChoiceField
          label="Keep"
          choice={kept}
          onChange={(keep) => settings.edit({ keep, keepClass: UNSET, keepStation: UNSET, target: "" })}
        />
        <ChoiceField label="Of" choice={ofClass} onChange={(keepClass) => settings.edit({ keepClass })} />
        <ChoiceField
          label="At"
          choice={atStation}
          onChange={(keepStation) => settings.edit({ keepStation })}
        />
        <TextField
          label={isTime(quantity) ? withUnit("At most", model) : "At most"}
          value={target}
          hint={finding && understood(target, finding.target, model, byLoad || quantity === "loss")}
          error={fieldError(seeking, "target")}
          onChange={(target) => settings.edit({ target }, "target")}
        />
      </div>
      <AnswerStatus
        of={seeking}
        doing="Searching"
        goOn="Search for longer"
        isUnfinished={finding?.outcome === "unfinished"}
      />
      {!target.trim() && (
        <p class="muted">Type a target{byLoad && ", such as 80%"}, and the search starts.</p>
      )}
      {answer && (
        <div class={isCurrent ? "stack" : "stack stale"}>
          <div class="row">
            <p class="finding" role="status">
              {answer.finding.summary}
            </p>
            {typeof best === "number" && best !== answer.axis.present && (
              <Button onClick={() => apply(best)}>Use {plainFigure(best)} in the model</Button>
            )}
          </div>
          {answer.finding.accuracy && (
            <Chart spec={answer.spec} height={240}>
              <AccuracyBadge {...answer.finding} accuracy={answer.finding.accuracy} />
            </Chart>
          )}
          {answer.finding.notes.length > 0 && <p class="muted remarks">{answer.finding.notes.join(" ")}</p>}
        </div>
      )}
    </div>
  );
}

/** What the library made of a typed target, where that could be in doubt. */
function understood(typed: string, target: number, model: Model, isShare: boolean): string | undefined {
  if (isShare && target <= 1) return `Read as ${percent(target).replace(".0%", "%")}.`;
  return /[a-z]$/i.test(typed.trim()) ? `Read as ${target} ${model.time_unit ?? ""}.` : undefined;
}

function trialsChart(model: Model, quantity: Quantity, axis: SweepAxis, finding: Finding): ChartSpec {
  const { trials, target, value, outcome, accuracy, digits } = finding;
  // A search for a rate starts next to saturation, where a figure would dwarf all others.
  const shown = axis.counts ? trials : trials.filter(({ measure }) => (measure ?? 0) <= 5 * target);
  const points = shown.map((trial) =>
    withErrorBar({ x: trial.value, y: toDigits(trial.measure ?? null, digits) }, trial.margin),
  );
  const best = points.filter(({ x }) => outcome === "found" && x === value);
  return {
    title: "Values tried",
    x: { label: axis.label, integer: axis.counts },
    y: { label: axisLabel(model, quantity, typeof digits === "number" ? [] : [accuracy]), min: 0 },
    series: [{ name: "tried", mark: points.length > 45 ? "line" : "line-points", points }],
    markers: [{ label: "target", y: target }, ...best.map(({ x, y }) => ({ x, y, label: plainFigure(x) }))],
  };
}
