// Outside calls, pools and parallel calls, each as a sentence with fields.

import type { JSX } from "preact";
import { Button, Checkbox, type Choices, InlineField, InlineSelect, Menu, Term } from "../../../components";
import { TERMS } from "../../../content/terms";
import type { Draft, DraftStation } from "../../../state/draft";
import { draft, editModel, modelProblem } from "../../../state/model";
import { editStation, removePool } from "./changes";
import { forkable } from "./groups";

type Pool = NonNullable<Draft["pools"]>[number];
type Fork = NonNullable<Draft["forks"]>[number];

/** The 95th percentiles are those of the distributions that the simulator draws from. */
const VARIABILITIES: Choices<string> = [
  ["0", "not at all"],
  ["0.1", "a little: 1 in 20 takes 1.6× the mean"],
  ["0.25", "somewhat: 1 in 20 takes 1.9× the mean"],
  ["1", "a lot: 1 in 20 takes 3× the mean"],
];

export function Services(): JSX.Element | null {
  const { stations, pools = [], forks = [] } = draft.value;
  const calls = [...stations.entries()].filter(([, { servers }]) => servers === "infinite");
  if (calls.length + pools.length + forks.length === 0) return null;
  return (
    <ul class="services">
      {calls.map(([k, station]) => (
        <Call key={`call ${k}`} station={station} index={k} />
      ))}
      {pools.map((pool, index) => (
        <PoolSentence key={`pool ${index}`} pool={pool} index={index} />
      ))}
      {forks.map((fork, index) => (
        <ForkSentence key={`fork ${index}`} fork={fork} index={index} />
      ))}
    </ul>
  );
}

function Call({
  station: { name, variability = 1 },
  index,
}: {
  station: DraftStation;
  index: number;
}): JSX.Element {
  const typed = [variability].flat().join(" ");
  const isListed = VARIABILITIES.some(([value]) => value === typed);
  return (
    <li class="sentence">
      <span>
        <strong>{name}</strong> <Term means={TERMS.call}>varies</Term>
      </span>
      <InlineSelect
        label={`How much the time of ${name} varies`}
        options={isListed ? VARIABILITIES : [...VARIABILITIES, [typed, `with a variability of ${typed}`]]}
        value={typed}
        onChange={(variability) => editStation(index, { variability })}
      />
    </li>
  );
}

function isFaulty(key: "pools" | "forks", index: number): boolean {
  const place = modelProblem.value?.place;
  return place?.key === key && place.entry === index;
}

function Remove({
  name,
  list,
  index,
}: {
  name: string;
  list: "pools" | "forks";
  index: number;
}): JSX.Element {
  const remove = (): void =>
    editModel((model) => (list === "pools" ? removePool(model, index) : model.forks?.splice(index, 1)));
  return (
    <span class="push no-print">
      <Button kind="quiet" small icon="close" label={`Remove ${name}`} onClick={remove} />
    </span>
  );
}

function PoolSentence({ pool, index }: { pool: Pool; index: number }): JSX.Element {
  const change = (own: Partial<Pool>): void =>
    editModel(
      ({ pools }) => Object.assign(pools?.[index] ?? {}, own),
      `pool ${index} ${Object.keys(own).join()}`,
    );
  return (
    <li class="sentence">
      <span>
        A <Term means={TERMS.pool}>pool</Term> of
      </span>
      <InlineField
        label={`Size of ${pool.name}`}
        value={String(pool.size)}
        isInvalid={isFaulty("pools", index)}
        onChange={(size) => change({ size })}
      />
      <InlineField
        label={`Name of pool ${index + 1}`}
        value={pool.name}
        onChange={(name) => change({ name })}
      />
      around
      <StationChoice
        label={`Stations in ${pool.name}`}
        offered={draft.value.stations.map(({ name }) => name)}
        chosen={pool.stations}
        onChange={(stations) => change({ stations })}
      />
      <Remove name={pool.name} list="pools" index={index} />
    </li>
  );
}

function ForkSentence({ fork, index }: { fork: Fork; index: number }): JSX.Element {
  const change = (own: Partial<Fork>): void =>
    editModel(
      ({ forks }) => Object.assign(forks?.[index] ?? {}, own),
      `fork ${index} ${Object.keys(own).join()}`,
    );
  const free = forkable(draft.value);
  const setBranch = (at: number, names: string[]): void =>
    change({ branches: fork.branches.with(at, names).filter((branch) => branch.length > 0) });
  const addBranch = (): void => change({ branches: [...fork.branches, free.slice(-1)] });
  return (
    <li class="sentence">
      <InlineField
        label={`Name of parallel calls ${index + 1}`}
        value={fork.name}
        isInvalid={isFaulty("forks", index)}
        onChange={(name) => change({ name })}
      />
      <Term means={TERMS.fork}>calls at once</Term>
      {fork.branches.map((branch, at) => (
        <StationChoice
          label={`Stations in branch ${at + 1} of ${fork.name}`}
          offered={draft.value.stations
            .map(({ name }) => name)
            .filter((name) => [...branch, ...free].includes(name))}
          chosen={branch}
          onChange={(names) => setBranch(at, names)}
        />
      ))}
      {free.length > 0 && (
        <Button kind="quiet" small icon="add" label={`Add a branch to ${fork.name}`} onClick={addBranch} />
      )}
      <Remove name={fork.name} list="forks" index={index} />
    </li>
  );
}

interface StationChoiceProps {
  label: string;
  offered: string[];
  /** In the order in which they were chosen, which a branch follows. */
  chosen: string[];
  onChange: (chosen: string[]) => void;
}

function StationChoice({ label, offered, chosen, onChange }: StationChoiceProps): JSX.Element {
  const text = chosen.join(", ") || "no station";
  return (
    <Menu small text={text} label={`${label}: ${text}`}>
      {[...new Set([...offered, ...chosen])].map((name) => (
        <Checkbox
          label={name}
          value={chosen.includes(name)}
          onChange={(isIn) => onChange(isIn ? [...chosen, name] : chosen.filter((other) => other !== name))}
        />
      ))}
    </Menu>
  );
}
