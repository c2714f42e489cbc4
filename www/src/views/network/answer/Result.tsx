import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { Button, Tabs } from "../../../components";
import { lazy } from "../../../components/lazy";
import { openProblem } from "../../../state/link";
import { soundModel } from "../../../state/model";
import { reading } from "../files";
import { loaded } from "../load";
import { overload } from "../overload";
import type { PanelProps } from "../panel";
import { pinAnswer, pinnedAccuracy, unpin } from "../pin";
import { method, settings } from "../settings";
import { simulationOptions } from "../simulation";
import { isCurrent, solving, usable } from "../solver";
import { Headline } from "./Headline";
import { Overview } from "./Overview";
import { Status } from "./Status";

const TABS = [
  ["overview", "Overview"],
  ["plan", "Plan"],
  ["whatif", "What if"],
  ["response", "Distributions"],
] as const;

/** Plans and what-ifs start from the model as typed, even if it is overloaded. Distributions are at the chosen load. */
const PANELS = {
  plan: { Content: lazy<PanelProps>("plan", () => import("../../plan")), subject: soundModel },
  whatif: { Content: lazy<PanelProps>("whatif", () => import("../../whatif")), subject: soundModel },
  response: {
    Content: lazy<PanelProps>("distribution", () => import("../../distribution")),
    subject: computed(() => loaded.value.value),
  },
};

const tab = computed(() => {
  // That is the part of Distributions on the stations' queues.
  const wanted = settings.value.tab === "distribution" ? "response" : settings.value.tab;
  return TABS.find(([id]) => id === wanted)?.[0] ?? "overview";
});

const options = computed(() => ({
  ...simulationOptions.value,
  method: method.value === "auto" ? "quick" : method.value,
}));

const resultState = computed(() => {
  if (reading.value) return "running";
  return (openProblem.value ?? loaded.value.problem) ? "error" : solving.value;
});

export function Result(): JSX.Element {
  const answer = isCurrent.value ? usable.value : undefined;
  const stats = answer?.solution.stats;
  return (
    <section
      id="results"
      class="card stack result"
      tabIndex={-1}
      aria-label="Results"
      aria-busy={reading.value}
      data-testid="result"
      data-state={resultState.value}
      data-digits={answer?.digits ?? undefined}
      data-seconds={stats?.seconds}
      data-peak-bytes={stats?.peak_bytes}
      data-threads={stats?.threads}
      data-method={answer?.solution.method}
    >
      <Headline isRunning={resultState.value === "running"} />
      <Status />
      <div class="row result-bar no-print">
        <Tabs
          label="Results"
          panelId="result-panel"
          options={TABS}
          value={tab.value}
          onChange={(tab) => settings.show({ tab })}
        />
        {tab.value === "overview" && <PinButton />}
      </div>
      <div id="result-panel" role="tabpanel" aria-label={TABS.find(([id]) => id === tab.value)?.[1]}>
        {tab.value === "overview" ? <Overview /> : <Panel key={tab.value} name={tab.value} />}
      </div>
    </section>
  );
}

function Panel({ name }: { name: keyof typeof PANELS }): JSX.Element | null {
  const { Content, subject } = PANELS[name];
  const last = useRef(subject.value);
  last.current = subject.value ?? last.current;
  if (!last.current) return null;
  return (
    <div class={subject.value ? undefined : "stale"}>
      <Content {...last.current} options={options.value} />
    </div>
  );
}

function PinButton(): JSX.Element {
  const isPinned = pinnedAccuracy.value !== undefined;
  const answer = overload.value ? undefined : usable.value;
  return (
    <Button
      push
      kind="quiet"
      small
      icon="pin"
      title="Keep these figures, and see how later ones differ"
      aria-pressed={isPinned}
      disabled={!answer && !isPinned}
      onClick={() => (isPinned ? unpin() : answer && pinAnswer(answer))}
    >
      Pin
    </Button>
  );
}
