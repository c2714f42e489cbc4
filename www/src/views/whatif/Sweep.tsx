import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { AnswerStatus, Checkbox, type Choices, TextField } from "../../components";
import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import { useAnswer } from "../../engine/answering";
import { throttled } from "../../engine/task";
import type { SweepPoint } from "../../engine/types";
import type { PanelProps } from "../network/panel";
import { rougher } from "../network/simulation";
import { FamilyFields, family } from "./Family";
import { SweepChart } from "./SweepChart";
import { type Run, plotted } from "./curves";
import { ChoiceField, fieldError } from "./parts";
import { savedSweeps } from "./saved";
import { PARAMETERS, PERCENTILES, UNSET, choose, settings, varied } from "./settings";

/** Where one point would take longer with all its digits, the points get only those that a chart needs. */
const CHEAP_POINT_SECONDS = 0.005;
const CHART_DIGITS = 4;
/** A simulated point gets this part of the work of the model's own result, and about three times its margins. */
const CHART_WORK = 0.1;
/** Points can arrive faster than a chart is drawn. */
const REDRAW_MS = 200;

const RANGE = [
  ["from", "From"],
  ["to", "To"],
  ["points", "Points"],
] as const;

export function Sweep({ model, json, options }: PanelProps): JSX.Element {
  const wanted = settings.value;
  const saved = useMemo(() => savedSweeps(model, json), [json]);
  const own = varied(model, PARAMETERS, wanted);
  const fromFile = saved.find(({ index }) => index === wanted.saved);
  const form =
    fromFile?.form ?? (own && { ...own.form, from: wanted.from, to: wanted.to, points: wanted.points });
  const others = saved.filter((other) => other !== fromFile);
  const by = family(model, json, others);
  const what = plotted(model, form?.parameter === "population" ? form.class : null, by.form !== undefined);
  const solving = {
    ...options,
    ...rougher(CHART_WORK),
    marginals: ["queue_variance", "power"].includes(what.quantity.value),
    percentiles: PERCENTILES.includes(what.quantity.value),
  };
  const axis = useMemo(
    () => form && attempt(() => library.sweep_axis(json, form)).value,
    [json, JSON.stringify(form)],
  );

  const sweeping = useAnswer<Run>([json, form, by.form, solving], async ({ run, mayStart, show }) => {
    if (!form || !axis) return undefined;
    const one = await run("estimate", [json, solving]).catch(() => undefined);
    const asked = one && one.seconds <= CHEAP_POINT_SECONDS ? solving : { ...solving, digits: CHART_DIGITS };
    const plan = await run("plan_sweep", [json, form, by.form, asked]);
    if (!mayStart(plan.estimate)) return undefined;
    const points: SweepPoint[] = [];
    const swept = { model, parameter: form.parameter, axis, by: by.axis, plan };
    const redraw = throttled(REDRAW_MS, () => show({ ...swept, points: [...points] }));
    const take = (point: SweepPoint): void => {
      points.push(point);
      redraw();
    };
    await run("run_sweep", [json, form, by.form, asked, take]);
    return { ...swept, points };
  });

  const anew = { from: "", to: "", points: "", plotClass: UNSET };
  const sources: Choices<number> = [
    ...saved.map(({ index, label }) => [index, label] as const),
    [UNSET, "Something else…"],
  ];
  return (
    <div class="stack" data-testid="sweep" data-state={sweeping.state}>
      <div class="fields">
        {saved.length > 0 && (
          <div class="saved">
            <ChoiceField
              label="Saved with the model"
              choice={choose(sources, wanted.saved, UNSET)}
              onChange={(saved) => settings.edit({ saved })}
            />
          </div>
        )}
        {!fromFile && own && (
          <>
            <ChoiceField
              label="Vary"
              choice={own.parameter}
              onChange={(parameter) => settings.edit({ ...anew, parameter })}
            />
            <ChoiceField
              label="Class"
              choice={own.class}
              onChange={(r) => settings.edit({ ...anew, class: r })}
            />
            <ChoiceField
              label={own.parameter.value === "pool_size" ? "Pool" : "Station"}
              choice={own.station}
              onChange={(station) => settings.edit({ ...anew, station })}
            />
            <div class="fields">
              {RANGE.map(([key, label]) => (
                <TextField
                  key={key}
                  label={label}
                  value={wanted[key]}
                  placeholder={String(axis?.suggested[key] ?? "")}
                  error={fieldError(sweeping, key)}
                  onChange={(text) => settings.edit({ [key]: text }, key)}
                />
              ))}
            </div>
          </>
        )}
      </div>
      <div class="fields no-print">
        <ChoiceField
          label="Plot"
          choice={what.quantity}
          onChange={(plot) => settings.show({ plot, plotClass: UNSET, plotStation: UNSET })}
        />
        <ChoiceField label="Of" choice={what.class} onChange={(plotClass) => settings.show({ plotClass })} />
        <ChoiceField
          label="At"
          choice={what.station}
          onChange={(plotStation) => settings.show({ plotStation })}
        />
        <FamilyFields family={by} error={fieldError(sweeping, "curves")} />
        {form?.parameter.endsWith("population") && !by.form && (
          <Checkbox
            label="Bounds and knee"
            value={wanted.bounds}
            onChange={(bounds) => settings.show({ bounds })}
          />
        )}
      </div>
      <AnswerStatus of={sweeping} doing="Sweeping" goOn="Run the sweep" />
      {sweeping.answer && <SweepChart run={sweeping.answer} what={what} stale={!sweeping.isCurrent} />}
    </div>
  );
}
