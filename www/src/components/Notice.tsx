import type { ComponentChildren, JSX } from "preact";
import { counted, figure } from "../format";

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

interface BadgeProps {
  /** The figures have margins. */
  simulated?: boolean;
  accuracy: "exact" | "floating" | "approximate";
  /** To which a result that is not exact is good, where its error is known. */
  digits?: number | null;
}

/** Says how far a result can be trusted. Every result shows one. */
export function AccuracyBadge({ accuracy, digits, simulated }: BadgeProps): JSX.Element {
  if (simulated) {
    return (
      <span
        class="badge approximate"
        title="Each figure is within its margin of the true value, 95 times in 100."
      >
        Simulated
      </span>
    );
  }
  if (accuracy !== "exact" && typeof digits === "number" && digits < 15) {
    return (
      <span
        class="badge floating"
        title={`By the method’s estimate of its error, no throughput or queue length is off by more than ${figure(10 ** -digits, 1)} of itself.`}
      >
        Good to {counted(digits, "digit")}
      </span>
    );
  }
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
