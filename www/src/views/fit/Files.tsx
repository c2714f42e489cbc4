// The files, and the ways to give more.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button, CloseButton, FileButton } from "../../components";
import { addMeasurements, measuring, pastedTable } from "../network/measuring";
import { EXAMPLE } from "./example";

const TYPED = "the typed table";

const show = (files: File[]): void => void (measuring.value = { files });

export function Files({ files }: { files: File[] }): JSX.Element {
  const [typed, setTyped] = useState("");
  const isTyping = files.every(({ name }) => name === TYPED);
  // The text never enters the field, which a long table would slow down.
  const paste = (event: ClipboardEvent): void => {
    event.preventDefault();
    show([pastedTable(event.clipboardData?.getData("text/plain") ?? "")]);
  };
  const type = (text: string): void => {
    setTyped(text);
    show(text.trim().includes("\n") ? [new File([text], TYPED)] : []);
  };
  return (
    <>
      {isTyping ? (
        <>
          <p>
            Drop the load tool’s file and the monitor’s file here together, as they are. They stay on your
            computer.
          </p>
          <dl class="tools muted">
            <dt>Requests</dt>
            <dd>k6, Locust, JMeter, Gatling, nginx or Apache logs, Prometheus, Grafana, CloudWatch</dd>
            <dt>CPU</dt>
            <dd>sar, vmstat, mpstat, docker stats, kubectl top, Windows perfmon, Prometheus, Grafana</dd>
          </dl>
          <textarea
            aria-label="Table of measurements"
            rows={3}
            spellcheck={false}
            placeholder={"Or paste or type a table:\norders (req/s), cpu (%)\n40, 62"}
            value={typed}
            onPaste={paste}
            onInput={(event) => type(event.currentTarget.value)}
          />
        </>
      ) : (
        <ul class="files" aria-label="Files">
          {files.map((file) => (
            <li>
              {file.name}
              <CloseButton
                label={`Remove ${file.name}`}
                onClick={() => show(files.filter((other) => other !== file))}
              />
            </li>
          ))}
        </ul>
      )}
      <div class="row">
        <FileButton
          multiple
          label={isTyping ? "Choose files" : "Add files"}
          testId="open-measurements"
          onFiles={addMeasurements}
        />
        {isTyping && (
          <Button onClick={() => (measuring.value = { files: EXAMPLE, isExample: true })}>
            Try a recorded load test
          </Button>
        )}
      </div>
    </>
  );
}
