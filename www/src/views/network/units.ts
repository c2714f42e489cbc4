// Labels with the model's unit of time, if it has one.

interface Timed {
  time_unit?: string | null;
}

/** "Think time (s)" */
export function withUnit(label: string, { time_unit }: Timed): string {
  return time_unit ? `${label} (${time_unit})` : label;
}

/** "Throughput (/s)" */
export function perUnit(label: string, { time_unit }: Timed): string {
  return time_unit ? `${label} (/${time_unit})` : label;
}
