// A station has the same colour everywhere.

/** The last of the palette's colours. */
export const GREY = 7;

/** A style that gives the station's colour to the style sheets. */
export const inkOf = (station: number): { "--ink": string } => ({
  "--ink": `var(--series-${station % (GREY + 1)})`,
});

/** For the stations of one chart. Where the palette wraps around, the later station takes a spare colour. */
export function stationColors(stations: number[], keepGrey = false): number[] {
  const spare = Array.from({ length: keepGrey ? GREY : GREY + 1 }, (_, color) => color);
  const take = (color: number): number | undefined =>
    spare.includes(color) ? spare.splice(spare.indexOf(color), 1)[0] : undefined;
  const own = stations.map((station) => take(station % (GREY + 1)));
  return own.map((color) => color ?? spare.shift() ?? GREY);
}
