// A made-up load test, for trying the fit.

const INTERVALS = 120;
/** In seconds, of browsing and of ordering. */
const TIERS = [
  { heading: "web utilization (%), 4 cores", cores: 4, demands: [0.02, 0.035] },
  { heading: "database utilization (%), 2 cores", cores: 2, demands: [0.006, 0.04] },
];
const BACKGROUND = 0.03;

export function exampleTable(): File {
  let seed = 1;
  const noise = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
  const lines = [["minute", "browse (req/s)", "order (req/s)", ...TIERS.map(({ heading }) => heading)]];
  for (let minute = 0; minute < INTERVALS; minute++) {
    const rates = [70 + 40 * Math.sin(minute / 19), 14 + 9 * Math.sin(minute / 7)];
    const busy = TIERS.map(({ cores, demands }) => {
      const load = demands.reduce((sum, demand, r) => sum + demand * (rates[r] ?? 0), 0);
      return 100 * (load / cores + BACKGROUND + 0.06 * noise());
    });
    lines.push([String(minute), ...[...rates, ...busy].map((value) => value.toFixed(1))]);
  }
  return new File([lines.map((cells) => cells.join("\t")).join("\n")], "a made-up load test");
}
