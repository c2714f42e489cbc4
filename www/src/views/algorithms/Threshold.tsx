import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Chart, DataTable, Term } from "../../components";
import { library } from "../../engine/library";
import { attempt } from "../../engine/failure";
import type { ChartAxis, ChartPoint, ChartSpec, ThresholdSizes } from "../../engine/types";
import { count, figure } from "../../format";
import { ExperimentPanel, PaperReference } from "./Panel";
import { Experiment, useExperiment } from "./experiment";
import { ModulusField, Setting, WorkersField } from "./fields";
import {
  CHOICES,
  type Subject,
  gridModel,
  modulusBits,
  ownModel,
  settings,
  trialSetup,
  workers,
} from "./settings";

interface Entry {
  subject: Subject;
  sizes: ThresholdSizes;
  own?: boolean;
}

const experiment = new Experiment<null>();

const growth = computed(() =>
  library.lab_threshold_growth(settings.value.jobs, workers.value, modulusBits.value.bits),
);

/** The user's model, if MoM can treat it, and then the grid's. */
const entries = computed((): Entry[] => {
  const subject = ownModel.value;
  const sizes =
    subject &&
    attempt(() => library.lab_threshold(subject.json, workers.value, modulusBits.value.bits)).value;
  const grid = CHOICES.grid.flatMap((shape, index) => {
    const sizes = growth.value.sizes[index];
    return sizes ? [{ subject: gridModel(shape, settings.value.jobs), sizes }] : [];
  });
  return subject && sizes ? [{ subject, sizes, own: true }, ...grid] : grid;
});

export function Threshold(): JSX.Element {
  const rows = useExperiment(
    experiment,
    entries.value.map(({ subject }) => ({ tag: null, subject, setup: trialSetup("vertex") })),
  );
  const realBits = ({ subject }: Entry): number | null =>
    rows.find((row) => row.subject.json === subject.json)?.runs[0]?.g_bits ?? null;
  const { slope, intercept, r_squared } = growth.value;
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={lead(realBits)}
      about={
        <>
          mom-modular computes with remainders, so it must know beforehand how long its numbers can get. The
          paper’s bound, M<sub>thres</sub>, holds the answer G times the determinant of a system of n
          equations. It grows as n log n, while G hardly grows. vertex needs no determinant, and provides only
          for G. At {settings.value.jobs} jobs, the least-squares fit is {figure(slope, 3)} n log₂ n +{" "}
          {count(intercept)} bits, with R² = {r_squared.toFixed(4)}.
        </>
      }
      settings={
        <>
          <Setting
            name="axes"
            label="Axes"
            text={(axes) => (axes === "log" ? "Logarithmic" : "Linear, as in the paper")}
          />
          <Setting name="jobs" label="Jobs" />
          <WorkersField />
          <ModulusField />
        </>
      }
    >
      <div class="charts lab-charts">
        <Chart spec={bitsChart(realBits)} height={320} />
        <Chart spec={moduliChart()} height={320} />
      </div>
      <DataTable
        label="Lengths in bits"
        columns={[
          "Model",
          "Order",
          <Term means="The length of M_thres in bits, by the paper’s equation 16.">Threshold</Term>,
          <Term means="The length that mom-modular uses. Equation 16 overlooks that the populations are entries of the matrix too, and that every copy of a queue adds to G.">
            Safe threshold
          </Term>,
          "Moduli × bits",
          <Term means="The bits that vertex provides for, from a bound on G that it knows beforehand.">
            Bound of vertex
          </Term>,
          <Term means="The length of G in bits, with times in whole units and denominators cleared.">
            Length of G
          </Term>,
        ]}
        rows={entries.value.map((entry) => {
          const { order, printed_bits, safe_bits, moduli, vertex_bits } = entry.sizes;
          return [
            entry.subject.name,
            order,
            printed_bits,
            safe_bits,
            `${count(moduli.count)} × ${count(moduli.bits)}`,
            vertex_bits,
            realBits(entry),
          ];
        })}
      />
      <PaperReference place="Figure 3">
        <p>
          The length of M<sub>thres</sub> followed a fitted n log n curve, close to a straight line over these
          orders.
        </p>
      </PaperReference>
    </ExperimentPanel>
  );
}

function lead(realBits: (entry: Entry) => number | null): string {
  const largest = entries.value.at(-1);
  const needed = largest && realBits(largest);
  if (!largest || !needed) return "How long are the numbers that mom-modular provides for?";
  const { order, printed_bits } = largest.sizes;
  return `At order ${count(order)}, mom-modular provides for ${count(printed_bits)} bits, where the answer has ${count(needed)}`;
}

function axis(label: string): ChartAxis {
  return settings.value.axes === "log" ? { label, log: true } : { label, min: 0 };
}

function gridPoints(y: (entry: Entry) => number | null): ChartPoint[] {
  return entries.value.filter(({ own }) => !own).map((entry) => ({ x: entry.sizes.order, y: y(entry) }));
}

function bitsChart(realBits: (entry: Entry) => number | null): ChartSpec {
  const own = entries.value.filter(({ own }) => own);
  return {
    title: "Bits by order",
    x: axis("Order n of the MoM system"),
    y: axis("Bits"),
    series: [
      { name: "M_thres", mark: "points", points: gridPoints(({ sizes }) => sizes.printed_bits) },
      { name: "n log n fit", mark: "dashed", points: growth.value.curve.map(([x, y]) => ({ x, y })) },
      {
        name: "bound of vertex",
        mark: "line",
        color: 1,
        points: gridPoints(({ sizes }) => sizes.vertex_bits),
      },
      { name: "length of G", mark: "points", color: 2, points: gridPoints(realBits) },
    ],
    markers: own.map(({ subject, sizes }) => ({
      label: subject.name,
      x: sizes.order,
      y: sizes.printed_bits,
    })),
  };
}

function moduliChart(): ChartSpec {
  return {
    title: "Moduli by order",
    x: axis("Order n of the MoM system"),
    y: { label: "Number of moduli", integer: true, min: 0 },
    series: [{ name: "moduli", mark: "points", points: gridPoints(({ sizes }) => sizes.moduli.count) }],
  };
}
