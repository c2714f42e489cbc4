// The joint distribution of two stations.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { ChartSpec, Model, PairMaps } from "../../engine/types";
import { count } from "../../format";
import { instances, stationName } from "../network/names";
import { settings } from "./settings";
import { Provenance, Section } from "./Section";

interface PairProps {
  model: Model;
  json: string;
  first: number;
  second: number;
}

interface Found extends PairMaps {
  names: [string, string];
}

export function PairSection({ model, json, first, second }: PairProps): JSX.Element {
  const name = (k: number): string =>
    stationName(model, k) + (instances(model, k) > 1 ? " (all together)" : "");
  const work = useAnswer<Found>([json, first, second], async ({ run, mayStart }) => {
    if (!mayStart(await run("estimate_pair", [json, first, second]))) return undefined;
    return { ...(await run("pair_maps", [json, first, second])), names: [name(first), name(second)] };
  });
  return (
    <Section id="pair" subject="the heat map" of={work} stats={work.answer}>
      {work.answer && <HeatMap found={work.answer} />}
    </Section>
  );
}

function chart(found: Found, log: boolean): ChartSpec {
  const { starts, widths, probabilities } = log ? found.log : found.linear;
  const middle = (axis: 0 | 1, cell: number): number =>
    starts[axis] + cell * widths[axis] + (widths[axis] - 1) / 2;
  const cells = probabilities.flatMap((row, i) =>
    row.map((value, j) => ({ x: middle(0, i), y: middle(1, j), value })),
  );
  const [first, second] = found.names;
  return {
    title: `Requests at ${first} and ${second}`,
    x: { label: `Requests at ${first}`, integer: true },
    y: { label: `Requests at ${second}`, integer: true },
    heat: { label: "Probability", log, cells },
  };
}

function HeatMap({ found }: { found: Found }): JSX.Element {
  const { log } = settings.value;
  const [across, up] = (log ? found.log : found.linear).widths;
  return (
    <>
      <Chart spec={useMemo(() => chart(found, log), [found, log])} height={320} />
      <Provenance accuracy="floating" method={found.method} seconds={found.seconds}>
        {across * up > 1 && (
          <small class="push">
            Each cell sums {count(across)} × {count(up)} counts around its middle.
          </small>
        )}
      </Provenance>
    </>
  );
}
