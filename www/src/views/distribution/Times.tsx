// The percentiles of the response time or of the wait, and the share of requests within a limit.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import {
  AnswerStatus,
  Chart,
  Checkbox,
  DataTable,
  MOST_CURVES,
  Term,
  TextField,
  WithMargin,
} from "../../components";
import { TERMS } from "../../content/terms";
import { library } from "../../engine/library";
import type { Model, Solution } from "../../engine/types";
import { count, duration, percent } from "../../format";
import { className } from "../network/names";
import type { PanelProps } from "../network/panel";
import { isCurrent, usable } from "../network/solver";
import { withUnit } from "../network/units";
import { chart } from "./timesChart";
import { type Limit, type Time, chosenTime, settings, typedLimit } from "./timesSettings";
import { useTail } from "./tail";

const PERCENTILES = [
  ["50", "Median"],
  ["90", "90%"],
  ["95", "95%"],
  ["99", "99%"],
] as const;

export function Times(props: PanelProps): JSX.Element {
  const time = chosenTime();
  const tail = useTail(props, time);
  const { answer: sample, own } = tail;
  const { log } = settings.value;
  const limit = typedLimit(props.model);
  const spec = useMemo(
    () => sample && chart(sample.model, sample.solution, time, limit.value, log),
    [sample?.solution, sample?.model, time, limit.value, log],
  );
  const means = tail.isCurrent && isCurrent.value ? usable.value?.solution : undefined;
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
          <Percentiles {...sample} means={means ?? sample.solution} time={time} limit={limit} />
          <Chart spec={spec} />
          <small>
            {stats?.visits
              ? `Simulated, ${count(stats.visits)} visits${tail.state === "done" ? "" : " so far"}. Margins are 95% confidence intervals. `
              : "Exact, by Erlang C. "}
            {sample.model.classes.length > MOST_CURVES && `The chart has the first ${MOST_CURVES} classes. `}
            {own && stats?.visits && tail.state === "done" && sample.solution.notes.join(" ")}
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
  time: Time;
  limit: Limit;
}): JSX.Element {
  const { model, solution, means, time, limit } = props;
  const mean = time === "wait" ? "wait" : "response_time";
  const percentiles = `${time}_percentiles` as const;
  const within = (r: number, limit: number): JSX.Element | null => {
    const distribution = solution[`${time}_distribution`]?.[r];
    const share = distribution && library.share_within(distribution, limit);
    return share ? (
      <WithMargin {...share} text={percent(share.value, share.value > 0.99 ? 2 : 1)} isShare />
    ) : null;
  };
  const rows = model.classes.map((_, r) => [
    className(model, r),
    <WithMargin value={means[mean][r]} margin={means.margins?.[mean]?.[r]} />,
    ...PERCENTILES.map(([key]) => (
      <WithMargin
        value={solution[percentiles]?.[key][r]}
        margin={solution.margins?.[percentiles]?.[key][r]}
      />
    )),
    ...(limit.value === undefined ? [] : [within(r, limit.value)]),
  ]);
  return (
    <div class="percentiles">
      <DataTable
        label={time === "wait" ? "Waits by class" : "Response times by class"}
        columns={[
          "Class",
          <Term means={TERMS[mean]}>{withUnit("Mean", model)}</Term>,
          ...PERCENTILES.map(([key, title]) => (
            <Term
              means={`${key} in 100 completed requests ${time === "wait" ? "wait" : "take"} at most this long.`}
            >
              {title}
            </Term>
          )),
          ...(limit.value === undefined ? [] : ["Within the limit"]),
        ]}
        rows={rows}
      />
    </div>
  );
}
