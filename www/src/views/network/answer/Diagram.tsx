// The network as a picture: requests leave their users, queue at the stations and return.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../../components";
import { useWidth } from "../../../components/Chart";
import { lazy } from "../../../components/lazy";
import type { PlaybackProps } from "../../playback";
import { loaded } from "../load";
import { overload } from "../overload";
import { isCurrent, isStale, shown } from "../solver";
import { InOrder } from "./picture/InOrder";
import { MOST_ROUTED, Routed } from "./picture/Routed";
import "./picture/diagram.css";
import { overloadScene, sceneOf } from "./picture/scene";

const Playback = lazy<PlaybackProps>("playback", () => import("../../playback"));

export function Diagram(): JSX.Element {
  const [ref, width] = useWidth();
  const [isPlaying, setPlaying] = useState(false);
  const valid = loaded.value.value;
  const answer = shown.value;
  const scene = overload.value ? overloadScene(overload.value) : answer && sceneOf(answer);
  const isRouted = scene?.model.classes[0]?.routing && scene.model.stations.length <= MOST_ROUTED;
  const Picture = isRouted ? Routed : InOrder;
  return (
    <section
      class={`card diagram${isStale.value && !overload.value ? " stale" : ""}`}
      aria-label="Diagram of the network"
    >
      <div ref={ref} class="stage">
        {scene && width > 0 && <Picture scene={scene} width={width} />}
        {isPlaying && valid && ref.current && (
          <Playback
            {...valid}
            solution={isCurrent.value ? answer?.solution : undefined}
            stage={ref.current}
            onStop={() => setPlaying(false)}
          />
        )}
        {!isPlaying && valid && answer && (
          <span class="play no-print">
            <Button
              kind="quiet"
              small
              title="Watch requests arrive, queue and leave"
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
