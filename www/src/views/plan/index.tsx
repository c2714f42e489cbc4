// The Plan panel of the Network view: one question, and three answers to it.

import type { JSX } from "preact";
import { Notice } from "../../components";
import { attempt } from "../../engine/failure";
import { library } from "../../engine/library";
import { sentence } from "../../format";
import { typedFactor } from "../network/load";
import type { PanelProps } from "../network/panel";
import { Headroom } from "./Headroom";
import { Question } from "./Question";
import { Sizing } from "./Sizing";
import { Upgrades } from "./Upgrades";
import "./plan.css";
import { limits } from "./settings";

export default function Plan(props: PanelProps): JSX.Element {
  const { model, json } = props;
  const form = limits(model);
  const { value: targets, problem } = attempt(() => form && library.read_limits(json, form));
  return (
    <div class="stack plan">
      <Question model={model} problem={problem} />
      {problem && <Notice kind="error">{sentence(`check the limit: ${problem.reason}`)}</Notice>}
      {typedFactor.value === undefined && (
        <Notice kind="error">The load must be a number above 0, such as 3 or 1.5.</Notice>
      )}
      {form && targets && (
        <p class="muted remarks">The aim is to keep {library.limits_in_words(json, form)}.</p>
      )}
      <Headroom {...props} targets={targets} />
      <Sizing {...props} targets={typedFactor.value === undefined ? undefined : targets} />
      <Upgrades {...props} targets={targets} />
    </div>
  );
}
