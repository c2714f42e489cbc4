import type { ComponentType, JSX } from "preact";
import { Segmented, Tabs, useDroppedFiles } from "../../components";
import { openIfMeasurements } from "../network/measuring";
import { Breakdown } from "./Breakdown";
import { Compare } from "./Compare";
import { Grid } from "./Grid";
import { Ladder } from "./Ladder";
import { Length } from "./Length";
import { Residues } from "./Residues";
import { Scaling } from "./Scaling";
import { Speedup } from "./Speedup";
import { Threshold } from "./Threshold";
import "./algorithms.css";
import { OPTIONS, type Settings, settings, slice } from "./settings";

interface Experiment {
  /** Its name in links. */
  id: Settings["tab"];
  title: string;
  Content: ComponentType;
}

/** Each tab opens on the first of its experiments. */
const TABS: Record<string, [Experiment, ...Experiment[]]> = {
  Compare: [
    { id: "compare", title: "One model", Content: Compare },
    { id: "grid", title: "48 models", Content: Grid },
  ],
  Speedup: [
    { id: "scaling", title: "By workers", Content: Scaling },
    { id: "speedup", title: "Against the paper’s serial solver", Content: Speedup },
  ],
  Improvements: [
    { id: "ladder", title: "Step by step", Content: Ladder },
    { id: "breakdown", title: "Run time", Content: Breakdown },
  ],
  "Bit growth": [
    { id: "threshold", title: "Moduli", Content: Threshold },
    { id: "length", title: "Length of G", Content: Length },
  ],
  Residues: [{ id: "residues", title: "Residues", Content: Residues }],
};

function choose(tab: Settings["tab"]): void {
  slice.show({ tab, repeats: slice.value.repeats || OPTIONS.repeats[0] });
}

export default function Algorithms(): JSX.Element {
  useDroppedFiles((files) => void openIfMeasurements(files));
  const isShown = ({ id }: Experiment): boolean => id === settings.value.tab;
  const [title = "", experiments = []] = Object.entries(TABS).find(([, own]) => own.some(isShown)) ?? [];
  const shown = experiments.find(isShown);
  return (
    <div class="stack">
      <div class="row lab-tabs no-print">
        <Tabs
          label="Experiments"
          panelId="lab-panel"
          options={Object.entries(TABS).map(([title, [first]]) => [first.id, title] as const)}
          value={experiments[0]?.id ?? "compare"}
          onChange={choose}
        />
        {experiments.length > 1 && (
          <Segmented
            label="Experiment"
            options={experiments.map(({ id, title }) => [id, title] as const)}
            value={settings.value.tab}
            onChange={choose}
          />
        )}
      </div>
      <div id="lab-panel" role="tabpanel" aria-label={title}>
        {shown && <shown.Content />}
      </div>
    </div>
  );
}
