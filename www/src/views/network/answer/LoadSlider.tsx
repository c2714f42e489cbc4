// Scales all users and arrivals. The figures follow as fast as they can be found.

import { computed, useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { Button } from "../../../components";
import { attempt } from "../../../engine/failure";
import { library } from "../../../engine/library";
import { soundModel } from "../../../state/model";
import { LOAD, atLoad, load, loadFactor, loadInWords, loaded } from "../load";
import { isCurrent, solving } from "../solver";

/** A solve that takes longer is given up for the slider's next position. */
const LONGEST_LAG_MS = 300;

/** A little past the load at which the model saturates, or is well past its knee. */
export const mostLoad = computed((): number => {
  const json = soundModel.value?.json;
  const end = Number(json && attempt(() => library.sweep_axis(json, LOAD).suggested.to).value);
  return Math.min(Math.max((Number.isInteger(end) ? end : Math.ceil(1.1 * end)) || 0, 2), 20);
});

const setFactor = (factor: number): void =>
  load.edit({ factor: factor === 1 ? "" : String(factor) }, "slider");

export function LoadSlider(): JSX.Element {
  const id = useId();
  /** Where the thumb is, while the figures have yet to follow. */
  const ahead = useSignal<number | undefined>(undefined);
  // Restarting the solve at every move would leave none to finish.
  useSignalEffect(() => {
    const factor = ahead.value;
    if (factor === undefined) return undefined;
    const follow = (): void => {
      ahead.value = undefined;
      setFactor(factor);
    };
    const isBusy = solving.value === "running" && !isCurrent.value && !loaded.value.problem;
    const timer = setTimeout(follow, isBusy ? LONGEST_LAG_MS : 0);
    return () => clearTimeout(timer);
  });

  const factor = loadFactor.value;
  const model = soundModel.value && (loaded.value.value?.model ?? attempt(() => atLoad(factor)).value);
  const words = `${factor === 1 ? "" : `${factor}×: `}${model ? loadInWords(model) : ""}`;
  const measured = model?.measured && library.load_in_words(JSON.stringify(model));
  const step = mostLoad.value > 5 ? 0.1 : 0.02;
  return (
    <div class="load-slider">
      <label for={id}>Load</label>
      <input
        id={id}
        type="range"
        class="no-print"
        min={step}
        max={Math.max(mostLoad.value, factor)}
        step={step}
        value={ahead.value ?? factor}
        aria-valuetext={measured ?? words}
        data-testid="load"
        onInput={(event) => (ahead.value = event.currentTarget.valueAsNumber)}
      />
      <span>
        {measured ?? words}
        {factor !== 1 && (
          <Button kind="quiet" small icon="undo" label="Back to today’s load" onClick={() => setFactor(1)} />
        )}
      </span>
    </div>
  );
}
