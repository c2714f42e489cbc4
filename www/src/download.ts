import { library } from "./engine/library";

/** Long enough for any browser to have begun the download. */
const KEEP_MS = 60_000;

/** Saves `content` as `name.extension`. The name may be a user's text. */
export function download(name: string, extension: string, content: BlobPart): void {
  const stem =
    name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join("-") ?? "exaq";
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = `${stem.slice(0, 60)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}

/** Saves a table. Numbers keep every digit, and text cannot become a spreadsheet's formula. */
export function downloadCsv(name: string, rows: (string | number | null | undefined)[][]): void {
  download(
    name,
    "csv",
    library.table_csv({ rows: rows.map((row) => row.map((cell) => String(cell ?? ""))) }),
  );
}
