import type { JSX } from "preact";
import { Chart, DataTable, Notice } from "../../components";
import type { ChartSpec } from "../../engine/types";
import { count } from "../../format";
import { ExperimentPanel, PaperReference, whyUnmeasured } from "./Panel";
import { Experiment, type Planned, type Row, isViable, useExperiment } from "./experiment";
import { BudgetField, ModelFields } from "./fields";
import { CHOICES, OPTIONS, gridModel, subject, trialSetup } from "./settings";

/** The index of a shape of the grid, or the chosen model. */
type Tag = number | "chosen";

const experiment = new Experiment<Tag>();

const LOADS = [1, 2, 3, 6, 9];

function plan(): Planned<Tag>[] {
  const chosen = LOADS.map((load): Planned<Tag> => ({
    tag: "chosen",
    subject: subject.value,
    setup: trialSetup("vertex", { load }),
  }));
  const grid = CHOICES.grid.flatMap((shape, tag) =>
    OPTIONS.jobs.map((jobs) => ({ tag, subject: gridModel(shape, jobs), setup: trialSetup("vertex") })),
  );
  return [...chosen, ...grid];
}

/** The lengths relative to the first, if all are known. */
function relative(rows: Row<Tag>[]): number[] | undefined {
  const bits = rows.map(({ runs }) => runs[0]?.g_bits ?? 0);
  return bits.length > 0 && !bits.includes(0) ? bits.map((length) => length / (bits[0] ?? 1)) : undefined;
}

export function Length(): JSX.Element {
  const rows = useExperiment(experiment, plan());
  const chosen = rows.filter(({ tag }) => tag === "chosen");
  const shapes = CHOICES.grid
    .map((_, shape) => relative(rows.filter(({ tag }) => tag === shape)))
    .filter((ratios) => ratios !== undefined);
  const mean = [0, 1, 2].map(
    (load) => shapes.reduce((sum, ratios) => sum + (ratios[load] ?? 0), 0) / shapes.length,
  );
  const spell = (ratios?: number[]): string[] => ratios?.map((ratio) => ratio.toFixed(2)) ?? ["–", "–", "–"];
  const own = spell(relative(chosen.filter(({ setup }) => [1, 3, 9].includes(setup.load))));
  const unmeasured = chosen.find((row) => !isViable(row));
  return (
    <ExperimentPanel
      experiment={experiment}
      lead={
        shapes.length === CHOICES.grid.length
          ? `Over the grid, the length of G grows as 1 : ${spell(mean).slice(1).join(" : ")}`
          : "How does the length of G grow with the population?"
      }
      about="Each job multiplies the normalizing constant G by about the same factor, so its length grows in step with the population. It is counted as the integer that the exact methods compute, with times in whole units. Think times add a factorial, which grows a little faster."
      settings={
        <>
          <ModelFields />
          <BudgetField />
        </>
      }
    >
      {unmeasured && (
        <Notice kind="warning">
          At {count(unmeasured.subject.jobs * unmeasured.setup.load)} jobs: {whyUnmeasured(unmeasured)}
        </Notice>
      )}
      <Chart spec={chart(chosen)} />
      <DataTable
        label="Relative length of G"
        columns={["Relative length of G", "Low load", "3 times the jobs", "9 times the jobs"]}
        rows={[
          [subject.value.name, ...own],
          [`Mean of ${shapes.length} shapes of the grid`, ...spell(shapes.length > 0 ? mean : undefined)],
        ]}
      />
      <PaperReference place="Table 3">
        <p>Over its grid, the lengths at 100, 300 and 900 jobs averaged 1 : 3.02 : 9.06.</p>
      </PaperReference>
    </ExperimentPanel>
  );
}

function chart(rows: Row<Tag>[]): ChartSpec {
  const points = rows.map(({ subject, setup, runs }) => ({
    x: subject.jobs * setup.load,
    y: runs[0]?.g_bits ?? null,
  }));
  const first = points[0]?.y;
  const proportional = first
    ? rows.map(({ subject, setup }) => ({ x: subject.jobs * setup.load, y: first * setup.load }))
    : [];
  return {
    title: "Length of G by population",
    x: { label: "Jobs, in the same mix of classes", integer: true, min: 0 },
    y: { label: "Bits", min: 0 },
    series: [
      { name: subject.value.name, mark: "line-points", points },
      { name: "in proportion", mark: "dashed", points: proportional },
    ],
  };
}
