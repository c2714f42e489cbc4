// The results by class and by station, for the overview and the report.

import type { Measured } from "../../components/Margin";
import { TERMS } from "../../content/terms";
import { doubt, figure, percent, trusted } from "../../format";
import { className, stationName } from "./names";
import type { PinnedMeasure } from "./pin";
import type { Answer } from "./solver";
import { perUnit, withUnit } from "./units";

export interface FigureColumn {
  title: string;
  means: string;
  /** Under which a pin keeps it, if it does. */
  measure?: PinnedMeasure;
  /** By class; or by station, and then by pool. */
  cells: Measured[];
}

type Figures = (number | null)[];

/** With no digit that the answer's error leaves in doubt. */
function cells(values: Figures, margins: Figures | null | undefined, digits: Answer["digits"]): Measured[] {
  return values.map((value, at) => ({
    value,
    margin: margins?.[at],
    text: trusted(value, doubt(value, digits)),
  }));
}

export function classColumns({ model, solution, digits }: Answer): FigureColumn[] {
  const { margins, loss, response_percentiles: percentiles } = solution;
  const mean = (measure: "throughput" | "response_time", title: string): FigureColumn => ({
    title,
    means: TERMS[measure],
    measure,
    cells: cells(solution[measure], margins?.[measure], digits),
  });
  const columns = [
    mean("throughput", perUnit("Throughput", model)),
    mean("response_time", withUnit("Response time", model)),
  ];
  if (percentiles) {
    const tail = cells(percentiles["95"], margins?.response_percentiles["95"], digits);
    columns.push({ title: "95th percentile", means: TERMS.percentile, cells: tail });
  }
  if (loss?.some(Boolean)) {
    const lost = loss.map((value, r) => ({
      value,
      margin: margins?.loss?.[r],
      text: percent(value, 2),
      isShare: true,
    }));
    columns.push({ title: "Lost", means: TERMS.loss, cells: lost });
  }
  return columns;
}

export function stationColumns(answer: Answer): FigureColumn[] {
  const { model, solution, digits } = answer;
  const busy = answer.utilization.map((value, k): Measured => {
    const margin = answer.utilization_margin[k];
    if (model.stations[k]?.servers === "infinite")
      return { value, margin, text: `${figure(value, 3)} at once` };
    return {
      value,
      margin,
      text: `${(100 * value).toFixed(doubt(1, digits) > 5e-4 ? 0 : 1)}%`,
      isShare: true,
    };
  });
  const queued = cells(answer.queue_length, answer.queue_length_margin, digits);
  solution.pools?.forEach(({ utilization, queue_length }, p) => {
    const margins = solution.margins?.pools?.[p];
    busy.push({
      value: utilization,
      margin: margins?.utilization,
      text: percent(utilization),
      isShare: true,
    });
    const inLine = {
      value: queue_length,
      margin: margins?.queue_length,
      text: `${figure(queue_length, 3)} in line`,
    };
    const isEmpty = queue_length + (inLine.margin ?? 0) < 0.01;
    queued.push(isEmpty ? { value: queue_length, text: "<0.01 in line" } : inLine);
  });
  const columns: FigureColumn[] = [
    { title: "Busy", means: TERMS.utilization, measure: "utilization", cells: busy },
    { title: "Requests there", means: TERMS.queue_length, measure: "queue_length", cells: queued },
  ];
  if (solution.mean_power?.some((watts) => watts !== null)) {
    const power = cells(solution.mean_power, solution.margins?.mean_power, digits);
    columns.push({ title: "Power (W)", means: TERMS.mean_power, measure: "mean_power", cells: power });
  }
  return columns;
}

export const classNames = ({ model }: Answer): string[] => model.classes.map((_, r) => className(model, r));

export function stationAndPoolNames({ model, solution }: Answer): string[] {
  const pools = (solution.pools ?? []).map((_, p) => `pool ${model.pools?.[p]?.name ?? ""}`);
  return [...model.stations.map((_, k) => stationName(model, k)), ...pools];
}
