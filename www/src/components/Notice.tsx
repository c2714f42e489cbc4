import type { ComponentChildren, JSX } from "preact";

interface NoticeProps {
  kind?: "info" | "warning" | "error";
  /** Buttons, at the end of the line. */
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Notice({ kind = "info", actions, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${kind}`}>
      <div role={kind === "error" ? "alert" : "status"}>{children}</div>
      {actions && <div class="row">{actions}</div>}
    </div>
  );
}

/** Says how a result was obtained. Every result shows one. */
export function AccuracyBadge({ accuracy }: { accuracy: "exact" | "floating" | "approximate" }): JSX.Element {
  const [text, meaning] = {
    exact: ["Exact", "Computed in rational arithmetic, and rounded once for display."],
    floating: ["Floating point", "An exact formula, evaluated in double precision."],
    approximate: ["Approximate", "An approximation, with no bound on its error."],
  }[accuracy];
  return (
    <span class={`badge ${accuracy}`} title={meaning}>
      {text}
    </span>
  );
}
