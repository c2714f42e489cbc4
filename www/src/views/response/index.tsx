// The Response times panel of the Network view: percentiles, and the share of requests within a limit.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AnswerStatus, Chart, Checkbox, DataTable, Term, TextField } from "../../components";
import { Margin } from "../../components/Margin";
import { TERMS } from "../../content/terms";
import { library } from "../../engine/library";
import type { Model, Solution } from "../../engine/types";
import { count, duration, figure, percent } from "../../format";
import { className } from "../network/names";
import type { PanelProps } from "../network/panel";
import { withUnit } from "../network/units";
import { MOST_CURVES, chart } from "./chart";
import { type Limit, settings, typedLimit } from "./settings";
import { useTail } from "./tail";

const PERCENTILES = [
  ["50", "Median"],
  ["90", "90%"],
  ["95", "95%"],
  ["99", "99%"],
] as const;

export default function ResponseTimes(props: PanelProps): JSX.Element {
  const tail = useTail(props);
  const { answer: sample, own } = tail;
  const { log } = settings.value;
  const limit = typedLimit(props.model);
  const spec = useMemo(
    () => sample && chart(sample.model, sample.solution, limit.value, log),
    [sample?.solution, sample?.model, limit.value, log],
  );
  const stats = sample?.solution.stats;
  return (
    <div
      class="stack"
      data-testid="response-times"
      data-state={tail.state}
      data-seconds={tail.state === "done" ? stats?.seconds : undefined}
      data-visits={stats?.visits}
    >
      <div class="fields no-print">
        <TextField
          label={withUnit("Limit", props.model)}
          value={settings.value.limit}
          placeholder="none"
          error={limit.error}
          onChange={(limit) => settings.edit({ limit }, "limit")}
        />
        <Checkbox label="Show the tail" value={log} onChange={(log) => settings.show({ log })} />
      </div>
      {sample && spec && (
        <div class={tail.isCurrent ? "stack" : "stack stale"}>
          <Percentiles
            {...sample}
            means={(tail.isCurrent && props.solution) || sample.solution}
            limit={limit}
          />
          <Chart spec={spec} />
          <small>
            Simulated, {count(stats?.visits ?? 0)} visits{tail.state === "done" ? "" : " so far"}. Margins are
            95% confidence intervals.{" "}
            {sample.model.classes.length > MOST_CURVES && `The chart has the first ${MOST_CURVES} classes. `}
            {own && tail.state === "done" && sample.solution.notes.join(" ")}
          </small>
        </div>
      )}
      {own && (
        <AnswerStatus of={own} id="response-times" doing="Simulating" goOn="Simulate">
          These come from a short run. Narrower margins take up to about {duration(own.cost?.seconds ?? 0)}.
        </AnswerStatus>
      )}
    </div>
  );
}

function Percentiles(props: {
  model: Model;
  solution: Solution;
  means: Solution;
  limit: Limit;
}): JSX.Element {
  const { model, solution, means, limit } = props;
  const time = (value: number | null | undefined, margin: number | null | undefined): JSX.Element => (
    <>
      {figure(value)}
      <Margin of={value} margin={margin} />
    </>
  );
  const within = (r: number, limit: number): JSX.Element | null => {
    const distribution = solution.response_distribution?.[r];
    const share = distribution && library.share_within(distribution, limit);
    if (!share) return null;
    return (
      <>
        {percent(share.value, share.value > 0.99 ? 2 : 1)}
        <Margin of={share.value} margin={share.margin} share />
      </>
    );
  };
  const rows = model.classes.map((_, r) => [
    className(model, r),
    time(means.response_time[r], means.margins?.response_time?.[r]),
    ...PERCENTILES.map(([key]) =>
      time(solution.response_percentiles?.[key][r], solution.margins?.response_percentiles[key][r]),
    ),
    ...(limit.value === undefined ? [] : [within(r, limit.value)]),
  ]);
  return (
    <div class="percentiles">
      <DataTable
        label="Response times by class"
        columns={[
          "Class",
          <Term means={TERMS.response_time}>{withUnit("Mean", model)}</Term>,
          ...PERCENTILES.map(([key, title]) => (
            <Term means={`${key} in 100 completed requests take at most this long.`}>{title}</Term>
          )),
          ...(limit.value === undefined ? [] : ["Within the limit"]),
        ]}
        rows={rows}
      />
    </div>
  );
}
