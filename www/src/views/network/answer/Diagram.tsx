// The network as a picture: jobs leave their users, queue at the stations and return.

import type { JSX } from "preact";
import { useWidth } from "../../../components/Chart";
import { isCurrent, shown } from "../solver";
import { MOST_ROUTED, Routed } from "./picture/Routed";
import { SideBySide } from "./picture/SideBySide";

export function Diagram(): JSX.Element {
  const [ref, width] = useWidth();
  const answer = shown.value;
  const isRouted = answer?.model.classes[0]?.routing && answer.model.stations.length <= MOST_ROUTED;
  const Picture = isRouted ? Routed : SideBySide;
  return (
    <section class={`card diagram${isCurrent.value ? "" : " stale"}`} aria-label="Diagram of the network">
      <div ref={ref}>{answer && width > 0 && <Picture answer={answer} width={width} />}</div>
    </section>
  );
}
