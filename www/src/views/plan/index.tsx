// The Plan panel of the Network view: what to upgrade, what to buy, and how much room is left.

import type { JSX } from "preact";
import { Segmented } from "../../components";
import type { PanelProps } from "../network/panel";
import { Headroom } from "./Headroom";
import { Sizing } from "./Sizing";
import { Upgrades } from "./Upgrades";
import "./plan.css";
import { settings } from "./settings";

const MODES = [
  { id: "upgrades", title: "Upgrades", question: "Which change helps most?", Content: Upgrades },
  { id: "sizing", title: "Sizing", question: "Which servers are the cheapest?", Content: Sizing },
  { id: "headroom", title: "Headroom", question: "How far can the load grow?", Content: Headroom },
] as const;

export default function Plan(props: PanelProps): JSX.Element {
  const { id, question, Content } = MODES.find(({ id }) => id === settings.value.mode) ?? MODES[0];
  return (
    <div class="stack plan">
      <div class="row no-print">
        <Segmented
          label="Question"
          options={MODES.map(({ id, title }) => [id, title] as const)}
          value={id}
          onChange={(mode) => settings.show({ mode })}
        />
        <span class="muted">{question}</span>
      </div>
      <Content {...props} />
    </div>
  );
}
