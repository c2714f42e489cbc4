import type { ComponentType, JSX } from "preact";
import { Tabs } from "../../components";
import { Breakdown } from "./Breakdown";
import { Compare } from "./Compare";
import { Grid } from "./Grid";
import { Ladder } from "./Ladder";
import { Length } from "./Length";
import { Residues } from "./Residues";
import { Speedup } from "./Speedup";
import { Threshold } from "./Threshold";
import "./algorithms.css";
import { OPTIONS, type Settings, settings, slice } from "./settings";

const PANELS: Record<Settings["tab"], [title: string, Content: ComponentType]> = {
  compare: ["Compare", Compare],
  speedup: ["Speedup", Speedup],
  ladder: ["Improvements", Ladder],
  breakdown: ["Run time", Breakdown],
  threshold: ["Moduli", Threshold],
  length: ["Length of G", Length],
  grid: ["48 models", Grid],
  residues: ["Residues", Residues],
};

export default function Algorithms(): JSX.Element {
  const { tab } = settings.value;
  const [title, Content] = PANELS[tab];
  return (
    <div class="stack">
      <div class="lab-tabs no-print">
        <Tabs
          label="Experiments"
          panelId="lab-panel"
          options={OPTIONS.tab.map((id) => [id, PANELS[id][0]] as const)}
          value={tab}
          onChange={(chosen) => slice.show({ tab: chosen })}
        />
      </div>
      <div id="lab-panel" role="tabpanel" aria-label={title}>
        <Content />
      </div>
    </div>
  );
}
