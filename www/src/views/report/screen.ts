// What the open panel shows. The report takes it from the screen, so that every panel is in it as the user saw it.

import { shownCharts, standaloneSvg } from "../../components/Chart";
import type { Table } from "../../components/DataTable";

export interface Screen {
  /** Its findings, each followed by its remarks. */
  paragraphs: { text: string; isFinding: boolean }[];
  tables: Table[];
  charts: { title: string; accuracy: string; svg: string }[];
}

function text(element: Element): string {
  const input = element.querySelector("input");
  if (input) return input.value || input.placeholder;
  const copy = element.cloneNode(true) as Element;
  // A term's explanation.
  for (const hidden of copy.querySelectorAll("[popover]")) hidden.remove();
  return copy.textContent.trim();
}

function table(element: Element): Table {
  const cells = (row: Element): string[] => [...row.children].map(text);
  const [columns = [], ...rows] = [...element.querySelectorAll("tr")].map(cells);
  return { label: element.getAttribute("aria-label") ?? "", columns, rows };
}

/** The check against measurements has a section of its own. */
const LEFT_OUT = '.stale, [data-testid="check"]';
const POLL_MS = 100;

/** Resolves once the panel has loaded, and has all the answers that it finds without a click. */
export async function panelSettled(): Promise<void> {
  const isBusy = (panel: Element | null): boolean =>
    panel !== null &&
    (panel.querySelector('[data-state="running"]') !== null || panel.matches(":has(> :empty)"));
  do await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  while (isBusy(document.getElementById("result-panel")));
}

export function readScreen(): Screen {
  const current = (selector: string): Element[] =>
    [...document.querySelectorAll(`#result-panel :is(${selector})`)].filter((own) => !own.closest(LEFT_OUT));
  const chart = (figure: Element): Screen["charts"] => {
    const shown = shownCharts.get(figure);
    const accuracy = [...figure.querySelectorAll(".badge")].map(text).join(", ");
    return shown ? [{ title: shown.spec.title, accuracy, svg: standaloneSvg(shown.spec, shown.height) }] : [];
  };
  return {
    paragraphs: current(".finding, .remarks, .notice > :first-child").map((own) => ({
      text: text(own),
      isFinding: own.matches(".finding"),
    })),
    // The overview's tables are in every report.
    tables: current("table")
      .filter((own) => !own.closest(".overview, .chart"))
      .map(table),
    charts: current(".chart").flatMap(chart),
  };
}
