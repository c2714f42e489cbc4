// The joined series over time, where a bad join shows, and a warm-up can be dragged out.

import type { JSX } from "preact";
import { Chart, MOST_CURVES, TextField } from "../../components";
import { attempt } from "../../engine/failure";
import type { ChartSpec, FitTimeline, NamedValues } from "../../engine/types";
import { perUnit } from "../network/units";
import { type Choose, type FitChoices, seconds } from "./choices";

const UNITS = [
  ["h", 3600],
  ["min", 60],
] as const;

interface TimelineProps {
  timeline: FitTimeline;
  choices: FitChoices;
  choose: Choose;
}

export function Timeline({ timeline, choices, choose }: TimelineProps): JSX.Element {
  const length = timeline.seconds.at(-1) ?? 0;
  const [unit, size] = UNITS.find(([, size]) => length > 10 * size) ?? ["s", 1];
  const [skip, until] = [choices.skip, choices.until].map((text) => attempt(() => seconds(text)));
  const [start, end] = [(skip?.value ?? 0) / size, (until?.value ?? length) / size];

  const drag = (x: number): void => {
    const text = `${Number(x.toPrecision(3))} ${unit}`;
    if (x - start < end - x) choose({ skip: x * size > (timeline.seconds[0] ?? 0) ? text : "" });
    else choose({ until: x * size < length ? text : "" });
  };
  const chart = (title: string, label: string, all: NamedValues[], scale: number): ChartSpec => ({
    title,
    x: { label: `Time since ${timeline.start} (${unit})`, min: 0, max: length / size },
    y: { label, min: 0 },
    series: all.slice(0, MOST_CURVES).map(({ name, values }) => ({
      name,
      mark: "line",
      points: timeline.seconds.map((time, at) => {
        const value = values[at];
        return { x: time / size, y: typeof value === "number" ? value * scale : null };
      }),
    })),
    markers: [
      { label: "start", x: start },
      { label: "end", x: end },
    ],
  });
  const requests = chart("Requests over time", perUnit("Requests", timeline), timeline.throughputs, 1);
  const busy = chart("Busy over time", "Busy (%)", timeline.utilizations, 100);
  return (
    <section class="card stack timeline" aria-label="Measurements over time">
      <h3>Over time</h3>
      <p class="muted">
        {timeline.utilizations.length > 0 && "The two should rise and fall together. "}
        Drag the start or the end to leave out a warm-up or a wind-down.
      </p>
      <Chart spec={requests} height={180} onDrag={drag} />
      {timeline.utilizations.length > 0 && <Chart spec={busy} height={180} onDrag={drag} />}
      <div class="fields">
        <TextField
          label="Start after"
          placeholder={`0 ${unit}`}
          value={choices.skip}
          error={skip?.problem?.reason}
          onChange={(skip) => choose({ skip })}
        />
        <TextField
          label="End after"
          placeholder={`${Math.ceil(length / size)} ${unit}`}
          value={choices.until}
          error={until?.problem?.reason}
          onChange={(until) => choose({ until })}
        />
      </div>
    </section>
  );
}
