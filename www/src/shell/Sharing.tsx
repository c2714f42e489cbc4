// The other ways to share: for a projector, for another page, and for the phones in a lecture hall.

import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, Notice, SelectField, Tabs, choices } from "../components";
import { download } from "../download";
import { library } from "../engine/library";
import { attempt } from "../engine/failure";
import { count, sentence } from "../format";
import { front } from "../state/display";
import { currentLink } from "../state/link";
import { draft, fileName } from "../state/model";
import "./sharing.css";

const WAYS = [
  ["present", "Present"],
  ["embed", "Embed"],
  ["qr", "QR code"],
] as const;

const FRAME = { width: 760, height: 720 };
/** A longer link makes a code that phones read only from nearby. */
const EASILY_SCANNED = 1000;

export default function Sharing({ onClose }: { onClose: () => void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [way, setWay] = useState<(typeof WAYS)[number][0]>("present");
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const { problem } = attempt(() => currentLink());
  const Way = { present: Present, embed: Embed, qr: QrCode }[way];
  return (
    <dialog ref={dialog} class="card sharing" aria-label="More ways to share" onClose={onClose}>
      <div class="stack">
        <div class="row">
          <Tabs label="Ways to share" panelId="sharing-panel" options={WAYS} value={way} onChange={setWay} />
          <Button push kind="quiet" icon="close" label="Close" onClick={() => dialog.current?.close()} />
        </div>
        <div
          id="sharing-panel"
          class="stack"
          role="tabpanel"
          aria-label={WAYS.find(([id]) => id === way)?.[1]}
        >
          {problem ? <Notice kind="error">{sentence(problem.message)}</Notice> : <Way />}
        </div>
      </div>
    </dialog>
  );
}

function Present(): JSX.Element {
  const link = currentLink("present");
  return (
    <>
      <p>For a projector: large type, the chosen plot in front, and the editor folded away.</p>
      <PlotChoice />
      <Copyable label="Link for presenting" text={link}>
        <a class="button plain" href={link} target="_blank" rel="noreferrer">
          Open in a new tab
        </a>
      </Copyable>
    </>
  );
}

function Embed(): JSX.Element {
  const frame = document.createElement("iframe");
  const attributes = {
    src: currentLink("embed"),
    title: draft.value.name ?? "exaq",
    ...FRAME,
    allow: "clipboard-write",
  };
  for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, String(value));
  frame.style.maxWidth = "100%";
  return (
    <>
      <p>
        For a course page or a blog: a frame of {FRAME.width} pixels, with the answer first and the editor a
        click away. In a frame, the page solves on one thread.
      </p>
      <PlotChoice />
      <Copyable label="Embed code" text={frame.outerHTML} />
    </>
  );
}

/** Among the plots that are behind the dialog. */
function PlotChoice(): JSX.Element | null {
  const titles = [...document.querySelectorAll("main .chart-title")].map((title) => title.textContent);
  if (titles.length === 0) return null;
  return (
    <SelectField
      label="Plot in front"
      options={[["", "None: keep the page’s order"], ...choices(titles)]}
      value={titles.includes(front.value.plot) ? front.value.plot : ""}
      onChange={(plot) => front.show({ plot })}
    />
  );
}

function Copyable(props: { label: string; text: string; children?: JSX.Element }): JSX.Element {
  const { label, text, children } = props;
  const id = useId();
  const [outcome, setOutcome] = useState({ text: "", message: "" });
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, message: "Copied." });
    } catch {
      setOutcome({ text, message: "The browser does not let this page copy. Select the text and copy it." });
    }
  };
  return (
    <>
      <div class="field">
        <label for={id}>{label}</label>
        <input id={id} readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
      </div>
      <div class="row">
        <Button kind="primary" onClick={() => void copy()}>
          Copy
        </Button>
        {children}
        <small role="status">{outcome.text === text && outcome.message}</small>
      </div>
    </>
  );
}

function QrCode(): JSX.Element {
  const link = currentLink();
  const { value: svg, problem } = attempt(() => library.qr_code(link));
  if (problem) return <Notice kind="error">{sentence(problem.message)}</Notice>;
  return (
    <>
      {/* The library's picture holds nothing but squares. */}
      <div
        class="qr-code"
        role="img"
        aria-label="QR code of the link"
        dangerouslySetInnerHTML={{ __html: svg }}
      />
      <div class="row">
        <Button icon="download" onClick={() => download(fileName("QR code"), "svg", svg)}>
          SVG
        </Button>
        <small>
          {link.length > EASILY_SCANNED
            ? `At ${count(link.length)} characters the code is dense: fill the screen with it.`
            : "It opens what is on the screen."}
        </small>
      </div>
    </>
  );
}
