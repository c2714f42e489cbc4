// Everything that can be saved: the report, the results and the model.

import type { JSX } from "preact";
import { Button, Menu, MenuItem } from "../../../components";
import { download, downloadCsv } from "../../../download";
import { Failure } from "../../../engine/failure";
import { sentence } from "../../../format";
import { fileName, soundModel } from "../../../state/model";
import { announce } from "../../../state/notices";
import { limits } from "../../plan/settings";
import { saveModel } from "../files";
import { overload } from "../overload";
import { resultRows } from "../resultRows";
import { settings } from "../settings";
import { withSimulatedTail } from "../simulation";
import { type Answer, usable } from "../solver";

const FORMATS = [
  ["json", "exaq model (.json)", "Holds everything, and opens again here"],
  ["jmva", "JMVA model (.jmva)", "For Java Modelling Tools"],
  ["qn", "Plain numbers (.qn)", "For the mp_pfqn solvers"],
  ["csv", "Table of the work (.csv)", "For spreadsheets"],
] as const;

function saveResults({ solution }: Answer): void {
  download(fileName("results"), "json", `${JSON.stringify(withSimulatedTail(solution), null, 2)}\n`);
}

function saveResultsTable({ model, solution }: Answer): void {
  downloadCsv(fileName("results"), resultRows(model, withSimulatedTail(solution)));
}

async function saveReport(): Promise<void> {
  // The report is of the open tab, but who has made a plan wants that in it.
  const model = soundModel.value?.model;
  if (settings.value.tab === "overview" && model && limits(model)) settings.show({ tab: "plan" });
  try {
    const { report } = await import("../../report");
    const html = await report();
    if (html) download(fileName("report"), "html", html);
    else announce("Not saved, since the model has no result now.");
  } catch (thrown) {
    announce(`Not saved. ${sentence(Failure.from(thrown).message)}`);
  }
}

export function Exports(): JSX.Element {
  const answer = overload.value ? undefined : usable.value;
  return (
    <span class="row push no-print exports">
      <Button
        small
        title="One page to print or send: the conclusion, the charts, the assumptions and the model"
        data-testid="save-report"
        disabled={!answer && !overload.value}
        onClick={() => void saveReport()}
      >
        Report
      </Button>
      <span class="joined">
        <Button
          small
          icon="download"
          label="Download the results as JSON"
          data-testid="download-results"
          disabled={!answer}
          onClick={() => answer && saveResults(answer)}
        />
        <Menu small text="Export">
          <h3>The model</h3>
          {FORMATS.map(([format, title, detail]) => (
            <MenuItem detail={detail} onSelect={() => void saveModel(format)}>
              {title}
            </MenuItem>
          ))}
          <h3>The results</h3>
          <MenuItem disabled={!answer} onSelect={() => answer && saveResultsTable(answer)}>
            Results as CSV
          </MenuItem>
          <MenuItem disabled={!answer} onSelect={() => answer && saveResults(answer)}>
            Results as JSON
          </MenuItem>
        </Menu>
      </span>
    </span>
  );
}
