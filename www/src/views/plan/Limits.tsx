// The limits that sizing and headroom share.

import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, TextField } from "../../components";
import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { Model, Targets } from "../../engine/types";
import { percent } from "../../format";
import { withUnit } from "../network/units";
import { classLimits, limits, settings } from "./settings";

/** What the library makes of the typed limits, if they have no mistake. */
export function readLimits(model: Model, json: string): Targets | undefined {
  const form = limits(model, 0);
  return form && attempt(() => library.read_limits(json, form)).value;
}

const share = (utilization: number): string => percent(utilization).replace(".0%", "%");

/** The limits as they were understood, in a sentence. */
export function limitsInWords(model: Model, { response_time, utilization }: Targets): string {
  const unit = model.time_unit ? ` ${model.time_unit}` : "";
  const times = response_time.flatMap((time, r) =>
    typeof time === "number" ? [`${time}${unit} for ${model.classes[r]?.name ?? ""}`] : [],
  );
  const [first] = response_time;
  const isShared = typeof first === "number" && response_time.every((time) => time === first);
  const parts = [
    times.length > 0 &&
      `a mean response time of ${isShared ? `${first}${unit} for each class` : times.join(", ")}`,
    typeof utilization === "number" && `a utilization of ${share(utilization)} at each station`,
  ];
  return `Limits: ${parts.filter(Boolean).join(", and ")}.`;
}

interface LimitsProps {
  model: Model;
  /** More fields for the same row. */
  children?: ComponentChildren;
}

export function Limits({ model, children }: LimitsProps): JSX.Element {
  const { responseTime, utilization } = settings.value;
  const byClass = classLimits(model);
  const [isUnfolded, setUnfolded] = useState(false);
  const showsClasses = isUnfolded || byClass.some(Boolean);
  const editClass = (r: number, text: string): void =>
    settings.edit({ byClass: byClass.with(r, text) }, `limit ${r}`);
  return (
    <>
      <div class="fields no-print">
        <TextField
          label={withUnit("Longest response time", model)}
          value={responseTime}
          placeholder="any"
          onChange={(responseTime) => settings.edit({ responseTime }, "responseTime")}
        />
        <TextField
          label="Highest utilization"
          value={utilization}
          placeholder="any"
          onChange={(utilization) => settings.edit({ utilization }, "utilization")}
        />
        {children}
        {model.classes.length > 1 && !showsClasses && (
          <Button kind="quiet" onClick={() => setUnfolded(true)}>
            By class…
          </Button>
        )}
      </div>
      {showsClasses && (
        <div class="fields by-class no-print" role="group" aria-label="Longest response time by class">
          {model.classes.map(({ name }, r) => (
            <TextField
              label={withUnit(name, model)}
              value={byClass[r] ?? ""}
              placeholder={responseTime || "any"}
              onChange={(text) => editClass(r, text)}
            />
          ))}
        </div>
      )}
      {!limits(model, 0) && (
        <p class="muted">Type a limit, such as a utilization of 70%, and the search starts.</p>
      )}
    </>
  );
}
