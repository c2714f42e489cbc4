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

const ACCURACIES = {
  exact: ["Exact", "Computed in rational arithmetic, and rounded once for display."],
  floating: ["Floating point", "An exact formula, evaluated in double precision."],
  approximate: ["Approximate", "An approximation, with no bound on its error."],
} as const;

/** Says how far a result can be trusted. Every result shows one. */
export function AccuracyBadge({ accuracy, digits, simulated }: BadgeProps): JSX.Element {
  const badge = (kind: BadgeProps["accuracy"], text: string, meaning: string): JSX.Element => (
    <span class={`badge ${kind}`} title={meaning}>
      {text}
    </span>
  );
  if (simulated) {
    const meaning = "Each figure is within its margin of the true value, 95 times in 100.";
    return badge("approximate", "Simulated", meaning);
  }
  if (accuracy !== "exact" && typeof digits === "number" && digits < 15) {
    const meaning = `By the method’s estimate of its error, no throughput or queue length is off by more than ${figure(10 ** -digits, 1)} of itself.`;
    return badge("floating", `Good to ${counted(digits, "digit")}`, meaning);
  }
  const [text, meaning] = ACCURACIES[accuracy];
  return badge(accuracy, text, meaning);
}
