// Figures for people: few digits, the same in every locale.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** A whole number with its thousands marked. */
export function count(value: number): string {
  return value.toLocaleString("en-US", { maximumFractionDigits: 0 });
}

/** `count` and its noun: "1 worker", "2 workers". */
export function counted(value: number, noun: string, plural = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : plural}`;
}

/** A measure to `digits` significant digits, or a dash where there is none. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (value < 0) return `−${figure(-value, digits)}`;
  if (value === 0) return "0";
  if (value === Infinity) return "∞";
  if (value >= 1e9 || value < 1e-4) {
    const [mantissa = "", exponent = ""] = value.toExponential(digits - 1).split("e");
    const raised = exponent.replace("+", "").replace(/./g, (sign) => SUPERSCRIPTS[Number(sign)] ?? "⁻");
    return `${mantissa}×10${raised}`;
  }
  const rounded = value.toPrecision(digits);
  return Number(rounded) >= Math.min(1000, 10 ** digits) && (digits <= 4 || value >= 10 ** digits)
    ? count(value)
    : rounded;
}

/** A `figure`, or all of a whole number. */
export function plainFigure(value: number): string {
  return Number.isInteger(value) && Math.abs(value) < 1e9 ? count(value).replace("-", "−") : figure(value);
}

/** As a person would say it: three digits, and no zeros at the end. */
export function spoken(value: number): string {
  return figure(Number(value.toPrecision(3)), 3)
    .replace(/(\.\d*?)0+$/, "$1")
    .replace(/\.$/, "");
}

/** `value`, rounded to the last digit that its absolute `error` leaves certain, with the count of its digits. */
export function certain(value: number, error: number): { rounded: number; digits: number } {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(2 * error)) + 1;
  if (!(digits < 16)) return { rounded: value, digits: 16 };
  return { rounded: digits > 0 ? Number(value.toPrecision(digits)) : 0, digits };
}

/** A `figure` with no digit that its absolute `error` leaves in doubt. */
export function trusted(value: number | null | undefined, error: number): string {
  if (typeof value !== "number" || !(error > 0)) return figure(value);
  const { rounded, digits } = certain(value, error);
  if (digits > 0) return figure(digits > 4 && Math.abs(value) < 1e4 ? value : rounded, Math.min(digits, 4));
  const bound = figure(10 ** Math.ceil(Math.log10(Math.abs(value) + error)), 1);
  return value < 0 ? `within ±${bound}` : `<${bound}`;
}

/** The absolute error of a measure that is good to so many `digits`. A response time is a ratio of two such. */
export function doubt(value: number | null | undefined, digits: number | null | undefined): number {
  return typeof digits === "number" && digits < 15 ? 2 * Math.abs(value ?? 0) * 10 ** -digits : 0;
}

/** For charts, whose tables and files show all that they are given. */
export function toDigits(value: number | null, digits: number | null | undefined): number | null {
  return value && typeof digits === "number" && digits < 15
    ? Number(value.toPrecision(Math.max(digits, 1)))
    : value;
}

/** A share as a percentage. Only exactly none or all read as 0% or 100%. */
export function percent(share: number, decimals = 1): string {
  const least = 10 ** -decimals;
  const shown = (100 * share).toFixed(decimals);
  if (share > 0 && Number(shown) === 0) return `<${least}%`;
  if (share < 1 && Number(shown) === 100) return `>${(100 - least).toFixed(decimals)}%`;
  return `${shown.replace("-", "−")}%`;
}

/** A margin under this part of its figure does not reach the last of four digits. */
const INVISIBLE = 2e-5;

/** " ± 0.12", to follow `value`; or nothing. It is rounded up, so that it never reads smaller than it is. */
export function plusMinus(
  value: number | null | undefined,
  margin: number | null | undefined,
  isShare = false,
): string {
  if (typeof value !== "number" || !margin || margin < INVISIBLE * value) return "";
  const shown = isShare ? 100 * margin : margin;
  const unit = 10 ** (Math.floor(Math.log10(shown)) - 1);
  return ` ± ${figure(Math.ceil(shown / unit) * unit, 2)}${isShare ? "%" : ""}`;
}

/** The largest relative difference of a list of figures from the `exact` one. */
export function largestError(figures: (number | null)[], exact: (number | null)[]): number {
  return Math.max(...exact.map((value, r) => (value ? Math.abs((figures[r] ?? 0) / value - 1) : 0)));
}

export function duration(seconds: number): string {
  const units = [
    ["years", 31_557_600, 2],
    ["days", 86_400, 2],
    ["h", 3600, 2],
    ["min", 60, 2],
    ["s", 1, 1],
  ] as const;
  const [unit, size] = units.find(([, size, least]) => seconds >= size * least) ?? ["ms", 1e-3];
  return seconds < 1e-4 ? "<0.1 ms" : `${figure(seconds / size, 2)} ${unit}`;
}

/** One of the library's messages as a sentence. */
export function sentence(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1) + (/[.?!]$/.test(message) ? "" : ".");
}
