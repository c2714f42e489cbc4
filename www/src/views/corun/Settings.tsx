import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Checkbox, SelectField, TextField, choices } from "../../components";
import type { Failure } from "../../engine/failure";
import { type SettingKey, editScenario, isFromTrace, orNothing, scenario, slice } from "./scenario";
import { reading, sourceOf } from "./traces";
import { UNITS, unit } from "./units";

/** Opens by itself when it becomes `wanted`. */
function Fold(props: { title: string; wanted: boolean; children: ComponentChildren }): JSX.Element {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    if (props.wanted) setOpen(true);
  }, [props.wanted]);
  return (
    <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{props.title}</summary>
      <div class="corun-fold corun-settings">{props.children}</div>
    </details>
  );
}

function causeAt(problem: Failure | undefined, key: string): string | undefined {
  return problem?.place.key === key && !problem.place.line ? problem.reason : undefined;
}

export function TraceSettings(): JSX.Element {
  const problem = reading.problem.value;
  const traces = scenario.value.workloads.filter(isFromTrace);
  const field = (
    key: "step_ns" | "phases" | "fixed_latency_ns",
    label: string,
    hint: string,
  ): JSX.Element => (
    <TextField
      label={label}
      hint={hint}
      value={slice.value[key]}
      placeholder={key === "step_ns" ? "automatic" : undefined}
      error={causeAt(problem, key)}
      onChange={(text) => slice.edit({ [key]: text }, key)}
    />
  );
  return (
    <Fold title="Reading traces" wanted={problem !== undefined || traces.some(sourceOf)}>
      {field("step_ns", "Step (ns)", "1000, or a binned trace's own.")}
      {field("phases", "Phases", "The most clusters of steps.")}
      {field("fixed_latency_ns", "Fixed DRAM latency (ns)", "Taken off each raw latency.")}
      <SelectField
        label="Unit of raw latencies"
        value={slice.value.latency_unit}
        options={choices(["ns", "ps"])}
        onChange={(latency_unit) => slice.edit({ latency_unit })}
      />
      <Checkbox
        label="Keep cores apart"
        hint="Fits each core of a raw trace by itself. Combined cores usually fit better."
        value={slice.value.cores_apart}
        onChange={(cores_apart) => slice.edit({ cores_apart })}
      />
      {!traces.every(sourceOf) && (
        <small>
          A link or a scenario file holds no trace. Open the trace itself to read it with other settings.
        </small>
      )}
    </Fold>
  );
}

export function ModelSettings({ problem }: { problem: Failure | undefined }): JSX.Element {
  const settings = scenario.value;
  const isPowerLaw = settings.core_exponent !== undefined;
  const field = (key: SettingKey, label: string, usual: string, hint: string): JSX.Element => (
    <TextField
      label={label}
      hint={hint}
      value={String(settings[key] ?? "")}
      placeholder={usual}
      error={causeAt(problem, key)}
      // The exponent has no default: being there is what chooses the power law.
      onChange={(text) => editScenario((settings) => (settings[key] = usual ? orNothing(text) : text), key)}
    />
  );
  const chooseRate = (powerLaw: boolean): void =>
    editScenario((settings) =>
      Object.assign(settings, { core_servers: undefined, core_exponent: powerLaw ? "0.5" : undefined }),
    );
  const isWrong =
    Boolean(problem?.place.key) &&
    typeof problem?.place.class !== "number" &&
    problem?.place.key !== "workloads";
  return (
    <Fold title="Controller, cores and fit" wanted={isWrong}>
      {field("controller_ns", "Controller's service time (ns)", "9.01", "For one request.")}
      {field("controller_servers", "Controller's servers", "1", "Requests served at once.")}
      <SelectField
        label="Fit the requests to"
        hint="The gap fits the throughput."
        value={String(settings.fit ?? "count")}
        options={[
          ["count", "the mean count"],
          ["latency", "the latency"],
        ]}
        onChange={(fit) => editScenario((settings) => (settings.fit = fit))}
      />
      <SelectField
        label="A core's rate"
        hint="With k of its N requests at home."
        value={isPowerLaw}
        options={[
          [false, "min(C, k)·μ"],
          [true, "(k/N)^α·μ"],
        ]}
        onChange={chooseRate}
      />
      {isPowerLaw
        ? field("core_exponent", "Exponent α", "", "Higher stalls the core sooner.")
        : field("core_servers", "Core's servers C", "1", "Requests worked on at once.")}
      {field("default_requests", "Default requests", "4", "Where only the use is known.")}
      <Checkbox
        label="Find bursts inside the phases"
        hint="Predicts a range. Without it, every phase is taken as steady."
        value={settings.bursts === true}
        onChange={(bursts) => editScenario((settings) => (settings.bursts = bursts || undefined))}
      />
      <SelectField
        label="Unit of run times"
        value={unit.value}
        options={choices(Object.keys(UNITS))}
        onChange={(unit) => slice.show({ unit })}
      />
    </Fold>
  );
}
