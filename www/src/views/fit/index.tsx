// From the files of a load test to a model: how they were read on the left, and how well the model agrees on the right.

import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { AnswerStatus, Button, Notice } from "../../components";
import { useAnswer } from "../../engine/answering";
import type { Fitting } from "../../engine/types";
import { sentence } from "../../format";
import { measuring } from "../network/measuring";
import { type Choose, type FitChoices, NO_CHOICES, settingsFor } from "./choices";
import { Columns } from "./Columns";
import { Files } from "./Files";
import { Outcome } from "./Outcome";
import { Timeline } from "./Timeline";
import "./fit.css";

/** The library keeps the files that it read last under such a number. */
let lastKey = 0;

export default function FitView({ files }: { files: File[] }): JSX.Element {
  const key = useMemo(() => ++lastKey, [files]);
  const [choices, choose] = useChoices(files);
  const answering = useAnswer<{ key: number; fitting: Fitting }>([key, choices], async ({ run }) => {
    if (files.length === 0) return undefined;
    const names = files.map(({ name }) => name);
    return { key, fitting: await run("fit_uploads", [key, names, files, settingsFor(choices)]) };
  });
  const fitting = answering.answer?.key === key ? answering.answer.fitting : undefined;
  const state = answering.state === "done" && fitting?.problem ? "error" : answering.state;

  // The control that led here is gone, and so is the one that gave the first files.
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (document.activeElement === document.body) heading.current?.focus();
  }, [key]);

  return (
    <div class="split fit">
      <section class="card stack" aria-label="Measurements">
        <div class="row">
          <h2 ref={heading} tabIndex={-1}>
            A model from measurements
          </h2>
          <Button push kind="quiet" onClick={() => (measuring.value = undefined)}>
            Back to the model
          </Button>
        </div>
        <Files files={files} />
        {fitting && <Columns fitting={fitting} choices={choices} choose={choose} />}
      </section>
      <section
        class="card stack outcome"
        aria-label="Fitted model"
        data-testid="fit"
        data-state={state}
        data-peak-bytes={fitting?.peak_bytes}
      >
        {files.length > 0 ? (
          <AnswerStatus of={answering} doing="Reading the files:" goOn="Read them again" />
        ) : (
          <p class="muted">
            From how busy each machine was at each load, exaq finds the work that a request takes there. It
            then draws the measured response times on the model’s curve, so that you can see how far to trust
            it.
          </p>
        )}
        {fitting && state !== "running" && <Problem fitting={fitting} choose={choose} />}
        {fitting?.fit && (
          <Outcome fit={fitting.fit} isCurrent={state === "done"} choices={choices} choose={choose} />
        )}
      </section>
      {fitting?.timeline && <Timeline timeline={fitting.timeline} choices={choices} choose={choose} />}
    </div>
  );
}

/** They go by the columns' numbers, so they last only while the files that they were made for come first. */
function useChoices(files: File[]): [FitChoices, Choose] {
  const [made, setMade] = useState({ files, choices: NO_CHOICES });
  const choices = made.files.every((file, index) => file === files[index]) ? made.choices : NO_CHOICES;
  return [choices, (part) => setMade({ files, choices: { ...choices, ...part } })];
}

function Problem({ fitting, choose }: { fitting: Fitting; choose: Choose }): JSX.Element | null {
  const { problem, shift } = fitting;
  if (!problem) return null;
  const mend = shift && (
    <Button onClick={() => choose({ shifts: Object.fromEntries(shift[0].map((file) => [file, shift[1]])) })}>
      Shift its times
    </Button>
  );
  return (
    <Notice kind="error" actions={mend}>
      {sentence(problem.message)}
    </Notice>
  );
}
