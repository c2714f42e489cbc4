// The plan's question, as a sentence with fields. The less usual limits are folded under it.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Choices, InlineField, InlineSelect, Term, TextField } from "../../components";
import { TERMS } from "../../content/terms";
import type { Failure } from "../../engine/failure";
import type { Model } from "../../engine/types";
import { load, typedFactor } from "../network/load";
import { withUnit } from "../network/units";
import { classLimits, editLimits, settings, statistic } from "./settings";

const STATISTICS: Choices<string> = [
  ["mean", "mean"],
  ["50", "median"],
  ["80", "80th percentile"],
  ["90", "90th percentile"],
  ["95", "95th percentile"],
  ["99", "99th percentile"],
];

const TIMES = [
  ["responseTime", "response time"],
  ["wait", "wait"],
] as const;

export function Question({ model, problem }: { model: Model; problem: Failure | undefined }): JSX.Element {
  const { responseTime, wait } = settings.value;
  const limited = settings.value.limited === "wait" ? "wait" : "responseTime";
  const isListed = STATISTICS.some(([value]) => value === statistic());
  return (
    <div class="no-print">
      <p class="sentence question">
        Keep the
        <InlineSelect
          label="Statistic"
          options={isListed ? STATISTICS : [...STATISTICS, [statistic(), `percentile ${statistic()}`]]}
          value={statistic()}
          onChange={(statistic) => editLimits({ statistic })}
        />
        <InlineSelect
          label="What is limited"
          options={TIMES}
          value={limited}
          onChange={(limited) => editLimits({ limited, responseTime: wait, wait: responseTime })}
        />
        under
        <InlineField
          label="Limit"
          value={settings.value[limited]}
          placeholder={model.time_unit ? "e.g. 500 ms" : "a time"}
          isInvalid={problem?.place.key === (limited === "wait" ? "wait" : "response_time")}
          onChange={(text) => editLimits({ [limited]: text }, limited)}
        />
        <span class="sentence">
          at
          <InlineField
            label="Times today’s load"
            value={load.value.factor}
            placeholder="1"
            isInvalid={typedFactor.value === undefined}
            onChange={(factor) => load.edit({ factor }, "factor")}
          />
          <Term means={TERMS.load}>× today’s load</Term>
        </span>
      </p>
      <MoreLimits model={model} other={limited === "wait" ? "responseTime" : "wait"} />
    </div>
  );
}

function MoreLimits({ model, other }: { model: Model; other: "responseTime" | "wait" }): JSX.Element {
  const byClass = classLimits(model);
  const fields = [
    [other, withUnit(other === "wait" ? "Longest wait" : "Longest response time", model)],
    ["utilization", "Busiest station (%)"],
    ["loss", "Requests lost (%)"],
  ] as const;
  const [isOpen, setOpen] = useState(
    [...byClass, ...fields.map(([key]) => settings.value[key])].some(Boolean),
  );
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>More limits</summary>
      <div class="stack">
        <div class="fields">
          {fields.map(([key, label]) => (
            <TextField
              key={key}
              label={label}
              value={settings.value[key]}
              placeholder="any"
              onChange={(text) => editLimits({ [key]: text }, key)}
            />
          ))}
        </div>
        {model.classes.length > 1 && (
          <fieldset class="fields by-class">
            <legend>{withUnit("Longest response time by class", model)}</legend>
            {model.classes.map(({ name }, r) => (
              <TextField
                label={name}
                value={byClass[r] ?? ""}
                placeholder={settings.value.responseTime || "any"}
                onChange={(text) => editLimits({ byClass: byClass.with(r, text) }, `limit ${r}`)}
              />
            ))}
          </fieldset>
        )}
      </div>
    </details>
  );
}
