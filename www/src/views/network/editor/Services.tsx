// Outside calls, pools and parallel calls, each as a sentence with fields.

import type { JSX } from "preact";
import {
  Button,
  Checkbox,
  type Choices,
  CloseButton,
  InlineField,
  InlineSelect,
  Menu,
  Term,
} from "../../../components";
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

function Call({ station, index }: { station: DraftStation; index: number }): JSX.Element {
  const { name, variability = 1 } = station;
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

/** One step to undo for the keystrokes of each field. */
function editGroup(list: "pools" | "forks", index: number, change: Partial<Pool & Fork>): void {
  const field = `${list} ${index} ${Object.keys(change).join()}`;
  editModel((model) => Object.assign(model[list]?.[index] ?? {}, change), field);
}

function PoolSentence({ pool, index }: { pool: Pool; index: number }): JSX.Element {
  const change = (own: Partial<Pool>): void => editGroup("pools", index, own);
  const remove = (): void => editModel((model) => removePool(model, index));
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
      <CloseButton push label={`Remove ${pool.name}`} onClick={remove} />
    </li>
  );
}

function ForkSentence({ fork, index }: { fork: Fork; index: number }): JSX.Element {
  const change = (own: Partial<Fork>): void => editGroup("forks", index, own);
  const remove = (): void => editModel(({ forks }) => forks?.splice(index, 1));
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
      <CloseButton push label={`Remove ${fork.name}`} onClick={remove} />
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
