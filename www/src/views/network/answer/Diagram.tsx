// The network as a picture: jobs leave their users, queue at the stations and return.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../../components";
import { useWidth } from "../../../components/Chart";
import { lazy } from "../../../components/lazy";
import { validModel } from "../../../state/model";
import type { PlaybackProps } from "../../playback";
import { isCurrent, shown } from "../solver";
import { MOST_ROUTED, Routed } from "./picture/Routed";
import { SideBySide } from "./picture/SideBySide";

const Playback = lazy<PlaybackProps>("playback", () => import("../../playback"));

export function Diagram(): JSX.Element {
  const [ref, width] = useWidth();
  const [isPlaying, setPlaying] = useState(false);
  const valid = validModel.value;
  const answer = shown.value;
  const isRouted = answer?.model.classes[0]?.routing && answer.model.stations.length <= MOST_ROUTED;
  const Picture = isRouted ? Routed : SideBySide;
  return (
    <section class={`card diagram${isCurrent.value ? "" : " stale"}`} aria-label="Diagram of the network">
      <div ref={ref} class="stage">
        {answer && width > 0 && <Picture answer={answer} width={width} />}
        {isPlaying && valid && ref.current && (
          <Playback
            {...valid}
            solution={isCurrent.value ? answer?.solution : undefined}
            stage={ref.current}
            onStop={() => setPlaying(false)}
          />
        )}
        {!isPlaying && answer && (
          <span class="play no-print">
            <Button
              kind="quiet"
              small
              title="Watch jobs arrive, queue and leave"
              onClick={() => setPlaying(true)}
            >
              Play
            </Button>
          </span>
        )}
      </div>
    </section>
  );
}
