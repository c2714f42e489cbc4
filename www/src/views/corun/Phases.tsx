// One workload's phases: where they are in its trace, how well they fit, and how much the settings matter.

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Chart, DataTable, Segmented, Term } from "../../components";
import type {
  ChartSeries,
  ChartSpec,
  CorunFit,
  CorunFittedPhase,
  CorunQuality,
  CorunSample,
  CorunSensitivityPoint,
  CorunStudy,
} from "../../engine/types";
import { counted, figure, percent } from "../../format";
import { WorkloadChoice } from "./PhaseEditor";
import { SLOWDOWN, point } from "./ranges";
import { isFromTrace, scenario, selected } from "./scenario";
import { TERMS } from "./terms";
import { type Source, sourceOf } from "./traces";
import { UNITS, unit } from "./units";

type Verdict = [word: string, meaning: string, isMisfit?: boolean];

const DEEPEST_BURST: Verdict = [
  "Deepest burst",
  "More requests queued than the fit takes. Its bursts already fill the controller, so the prediction hardly depends on that.",
];

const QUALITIES: Record<CorunQuality, Verdict> = {
  given: ["Given", "Nothing was fitted: the parameters were typed, or the core is idle."],
  matched: [
    "Matched",
    "The throughput matches, and so does the latency or count, if there is one, within 10%.",
  ],
  nearest: ["Nearest", "The measurement lies between two whole numbers of requests; this is the nearer."],
  too_bursty: [
    "Too bursty",
    "No number of requests queues this much at this throughput. A finer step may help.",
    true,
  ],
  too_smooth: ["Too smooth", "Even the fewest requests queue more than was measured.", true],
  saturated: ["Saturated", "The throughput is at the controller's capacity, or needs more requests.", true],
};

const MEASURES = {
  throughput_per_ns: ["Throughput", "Throughput (requests per ns)"],
  latency_ns: ["Latency", "Latency (ns)"],
  requests_in_dram: ["Count", "Mean count (requests)"],
} as const;
type Measure = keyof typeof MEASURES;

const MOST_BARS = 64;
const WIDEST_PLAIN_RATIO = 20;

interface Row {
  name: string;
  share: number;
  active: number | null | undefined;
  fit: CorunFit;
}

function rowsOf(phases: CorunFittedPhase[]): Row[] {
  return phases.flatMap(({ share, active_share, cores }, phase) =>
    cores.map((fit, core) => ({
      name: cores.length > 1 ? `${phase + 1}, core ${core + 1}` : `${phase + 1}`,
      share,
      active: active_share,
      fit,
    })),
  );
}

export function Phases({ study }: { study: CorunStudy }): JSX.Element | null {
  const typed = scenario.value.workloads[selected.value];
  const fitted = study.prediction.workloads[selected.value];
  const rows = useMemo(() => rowsOf(fitted?.phases ?? []), [fitted]);
  if (!typed || !fitted) return null;
  const source = sourceOf(typed);
  const samples = source?.samples ?? study.samples[selected.value] ?? [];
  return (
    <>
      <div class="row labels-beside corun-inline">
        <h2>Phases</h2>
        <WorkloadChoice />
        {source && (
          <span class="muted" data-testid="trace-summary">
            {source.requests ? `${counted(source.requests, "request")} in ` : ""}
            {counted(source.steps, "step")} of {String(typed.step_ns)} ns
          </span>
        )}
      </div>
      {samples.length > 0 && <Trace samples={samples} source={source} />}
      <FitTable rows={rows} />
      <div class="charts corun-charts">
        {rows.some(({ fit }) => fit.criterion) && <FitChart rows={rows} />}
        {source && <Sensitivity {...source.sensitivity} />}
      </div>
      {!source && isFromTrace(typed) && (
        <small>
          Open the trace itself to see its measured steps, and its sensitivity to the step and the phases.
        </small>
      )}
    </>
  );
}

function Trace({ samples, source }: { samples: CorunSample[]; source: Source | undefined }): JSX.Element {
  const spec = useMemo((): ChartSpec => {
    const phases = [...new Set(samples.map(({ phase }) => phase))].sort((a, b) => a - b);
    const part =
      source && source.steps > samples.length ? `: ${counted(samples.length, "evenly spaced step")}` : "";
    return {
      title: source ? `The trace by phase${part}` : "The phases in time, each at its mean",
      x: { label: `Time alone (${unit.value})` },
      y: { label: MEASURES.throughput_per_ns[1], min: 0 },
      series: phases.map((phase) => ({
        name: `Phase ${phase + 1}`,
        mark: "points",
        color: phase,
        points: samples
          .filter((sample) => sample.phase === phase)
          .map((sample) => ({ x: sample.time_ns / 10 ** UNITS[unit.value], y: sample.throughput_per_ns })),
      })),
    };
  }, [samples, unit.value]);
  return <Chart spec={spec} height={260} />;
}

function FitTable({ rows }: { rows: Row[] }): JSX.Element {
  const both = ({ measured, fitted }: CorunFit[Measure]): JSX.Element => (
    <>
      {typeof measured === "number" && <span class="muted">{figure(measured, 3)} → </span>}
      {figure(fitted, 3)}
    </>
  );
  const verdict = ({ quality }: CorunFit, isBursty: boolean): JSX.Element => {
    const [word, meaning, isMisfit] =
      isBursty && quality === "too_bursty" ? DEEPEST_BURST : QUALITIES[quality];
    return (
      <span class={isMisfit ? "corun-misfit" : undefined}>
        <Term means={meaning}>{isMisfit ? `Cannot fit: ${word.toLowerCase()}` : word}</Term>
      </span>
    );
  };
  const hasBursts = rows.some(({ active }) => active);
  return (
    <DataTable
      label="Each phase: measured → fitted"
      columns={[
        "Phase",
        "Time",
        ...(hasBursts ? [<Term means={TERMS.active}>Active</Term>] : []),
        <Term means={TERMS.requests}>Requests</Term>,
        <Term means={TERMS.gap}>Gap (ns)</Term>,
        <Term means={TERMS.throughput}>Throughput (/ns), measured → fitted</Term>,
        <Term means={TERMS.latency}>Latency (ns)</Term>,
        <Term means={TERMS.count}>Mean count</Term>,
        <Term means="How far the fitted count or latency, whichever was fitted to, is from the measured one.">
          Error
        </Term>,
        "Fit",
      ]}
      rows={rows.map(({ name, share, active, fit }) => [
        name,
        percent(share),
        ...(hasBursts ? [percent(active ?? 1)] : []),
        fit.requests,
        figure(fit.gap_ns, 3),
        both(fit.throughput_per_ns),
        both(fit.latency_ns),
        both(fit.requests_in_dram),
        typeof fit.error === "number"
          ? `${String(Math.round(100 * fit.error)).replace("-", "−")}%`
          : undefined,
        verdict(fit, Boolean(active)),
      ])}
    />
  );
}

function FitChart({ rows }: { rows: Row[] }): JSX.Element {
  const [chosen, setChosen] = useState<Measure>();
  const measure =
    chosen ?? (rows.some(({ fit }) => fit.criterion === "latency") ? "latency_ns" : "requests_in_dram");
  const spec = useMemo((): ChartSpec => {
    // The long, calm phases matter most, and on a plain scale a short burst would flatten them.
    const values = rows.map(({ fit }) => fit[measure].fitted).filter((value) => value > 0);
    const log = Math.max(...values) > WIDEST_PLAIN_RATIO * Math.min(...values);
    const mark = log || rows.length > MOST_BARS ? "points" : "bars";
    const points = (side: "measured" | "fitted"): { x: number; y: number | null }[] =>
      rows.map(({ fit }, x) => ({ x, y: fit[measure][side] ?? null }));
    return {
      title: "Measured against fitted",
      x: {
        label: "Phase, and its share of the time",
        categories: rows.map(({ name, share }) => `${name}: ${percent(share, 0)}`),
      },
      y: { label: MEASURES[measure][1], ...(log ? { log } : { min: 0 }) },
      series: [
        { name: "Measured", mark, color: 7, points: points("measured") },
        { name: "Fitted", mark, color: 0, points: points("fitted") },
      ],
    };
  }, [rows, measure]);
  const options = Object.entries(MEASURES).map(([key, [word]]) => [key as Measure, word] as const);
  return (
    <div class="stack">
      <Chart spec={spec} height={210} />
      <Segmented label="Measure" value={measure} options={options} onChange={setChosen} />
    </div>
  );
}

function sensitivity(title: string, x: ChartSpec["x"], rows: CorunSensitivityPoint[]): ChartSpec {
  const curve = (name: string, copies: "two_copies" | "three_copies"): ChartSeries => ({
    name,
    mark: "line-points",
    points: rows.map((row) => point(row.setting, row[copies])),
  });
  const series = [curve("2 copies", "two_copies"), curve("3 copies", "three_copies")];
  return { title, x, y: { label: SLOWDOWN, min: 0 }, series };
}

function Sensitivity({ by_step, by_phases }: Source["sensitivity"]): JSX.Element {
  const step = { label: "Step (ns)", log: true };
  const phases = { label: "Number of phases", integer: true };
  return (
    <>
      <Chart spec={sensitivity("Sensitivity to the step", step, by_step)} height={250} />
      <Chart spec={sensitivity("Sensitivity to the phases", phases, by_phases)} height={250} />
    </>
  );
}
