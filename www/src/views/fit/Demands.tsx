// The fitted demands, and how well they explain the measurements.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Button, Chart, DataTable, Notice, Term } from "../../components";
import { Margin } from "../../components/Margin";
import type { ChartSeries, ChartSpec, Fit } from "../../engine/types";
import { counted, figure, percent } from "../../format";
import { stationColors } from "../network/colors";
import { asDraft, fileNotes, openModel } from "../network/files";
import { rememberFit } from "../network/measuring";
import { withUnit } from "../network/units";

/** As many as the palette has colours. */
const MOST_CHARTED = 8;

interface DemandsProps {
  fit: Fit;
  /** The table's name. */
  source: string;
  isCurrent: boolean;
}

export function Demands({ fit, source, isCurrent }: DemandsProps): JSX.Element {
  const { model, demands, margins, background, r_squared } = fit;
  const spec = useMemo(() => chart(fit), [fit]);
  const classes = model.classes.slice(0, demands[0]?.length);
  const row = (name: string, k: number): (JSX.Element | string)[] => [
    name,
    ...classes.map((_, r) => (
      <>
        {figure(demands[k]?.[r])}
        <Margin of={demands[k]?.[r]} margin={margins[k]?.[r]} />
      </>
    )),
    percent(background[k] ?? 0),
    r_squared[k]?.toFixed(3) ?? "–",
  ];
  return (
    <div class={isCurrent ? "stack" : "stack stale"}>
      <div class="row">
        <h2 class="lead">
          {withUnit("Demands", model)} from {counted(fit.intervals, "interval")}
        </h2>
        <span class="push" />
        <Button kind="primary" disabled={!isCurrent} onClick={() => makeModel(fit, source)}>
          Make it the model
        </Button>
      </div>
      <DataTable
        label="Fitted demands"
        columns={[
          "Station",
          ...classes.map(({ name }) => name),
          <Term means="The utilization that no class explains.">Background</Term>,
          <Term means="The share of the changes in utilization that the fit explains; 1 is all.">R²</Term>,
        ]}
        rows={model.stations.map(({ name }, k) => row(name, k))}
      />
      <small>
        Margins are 95% confidence intervals. In the model, each class arrives at its mean throughput.
      </small>
      {fit.notes.length > 0 && (
        <Notice>
          {fit.notes.map((note) => (
            <p>{note}</p>
          ))}
        </Notice>
      )}
      <Chart spec={spec} height={320} />
    </div>
  );
}

function makeModel(fit: Fit, source: string): void {
  const model = {
    ...asDraft(fit.model),
    name: source.includes(".") ? source.replace(/\.\w+$/, "") : "Fitted model",
  };
  const heading = `The demands were fitted to ${counted(fit.intervals, "interval")} of ${source}.`;
  const notes = [...widestMargin(fit), ...fit.notes];
  openModel(model);
  fileNotes.value = { heading, notes, model };
  rememberFit(model, [heading, ...notes]);
}

/** The model's results take the demands as exact, so their doubt is said in words. */
function widestMargin({ demands, margins }: Fit): string[] {
  const shares = demands.flatMap((row, k) =>
    row.flatMap((demand, r) => {
      const margin = margins[k]?.[r];
      return demand > 0 && typeof margin === "number" ? [margin / demand] : [];
    }),
  );
  if (shares.length === 0) return [];
  const widest = Math.ceil(100 * Math.max(...shares));
  return [`Their 95% margins are at most ${widest}% of them; the results take them as exact.`];
}

function chart({ model, samples }: Fit): ChartSpec {
  const charted = samples.slice(0, MOST_CHARTED);
  const colors = stationColors(charted.map((_, k) => k));
  const inPercent = (share: number): number => Number((100 * share).toFixed(2));
  const series = charted.map((own, k): ChartSeries => ({
    name: model.stations[k]?.name ?? "",
    mark: "points",
    color: colors[k],
    points: own.map(({ fitted, measured }) => ({ x: inPercent(fitted), y: inPercent(measured) })),
  }));
  const highest = Math.max(...series.flatMap(({ points }) => points.map(({ x }) => x)));
  const diagonal = [0, highest].map((x) => ({ x, y: x }));
  return {
    title: `Measured against fitted utilization${samples.length > MOST_CHARTED ? `, first ${MOST_CHARTED} stations` : ""}`,
    x: { label: "Fitted (%)", min: 0 },
    y: { label: "Measured (%)", min: 0 },
    series: [...series, { name: "perfect fit", mark: "dashed", points: diagonal }],
  };
}
