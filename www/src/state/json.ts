/** Like `JSON.parse`, but a number that a double would change or respell becomes a string. */
export function parseExactly(text: string): unknown {
  const token = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
  const keep = (found: string): boolean => found.startsWith('"') || String(Number(found)) === found;
  return JSON.parse(text.replace(token, (found) => (keep(found) ? found : `"${found}"`)));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
