// The Distributions panel of the Network view.

import type { JSX } from "preact";
import { Segmented } from "../../components";
import type { PanelProps } from "../network/panel";
import { settings as network } from "../network/settings";
import { Queues } from "./Queues";
import { Times } from "./Times";
import "./distribution.css";
import { chosenTime, settings } from "./timesSettings";

const SUBJECTS = [
  ["response", "Response time"],
  ["wait", "Waiting"],
  ["queues", "Requests at the stations"],
] as const;

function choose(subject: (typeof SUBJECTS)[number][0]): void {
  network.show({ tab: subject === "queues" ? "distribution" : "response" });
  if (subject !== "queues") settings.show({ time: subject });
}

export default function Distribution(props: PanelProps): JSX.Element {
  const subject = network.value.tab === "distribution" ? "queues" : chosenTime();
  return (
    <div class="stack distribution">
      <div class="no-print">
        <Segmented label="Distribution of" options={SUBJECTS} value={subject} onChange={choose} />
      </div>
      {subject === "queues" ? <Queues {...props} /> : <Times {...props} />}
    </div>
  );
}
