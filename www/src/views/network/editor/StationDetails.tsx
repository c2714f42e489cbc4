import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { CloseButton, SelectField, TextField } from "../../../components";
import { library, libraryLoaded } from "../../../engine/library";
import { attempt } from "../../../engine/failure";
import type { Cell } from "../../../state/draft";
import { draft } from "../../../state/model";
import { editStation, optional } from "./changes";
import { errorAt } from "./parts";

const CURVES = [
  ["servers", "Equal servers"],
  ["infinite", "No queue (an outside call)"],
  ["law", "Power law"],
  ["list", "List of speeds"],
] as const;

type CountKey = "servers" | "replicas" | "copies" | "cost";

/** The fields of one station that most models do without. */
export function StationDetails(props: { index: number; onClose: () => void }): JSX.Element | null {
  const { index, onClose } = props;
  const station = draft.value.stations[index];
  // The model holds only the speeds that a power law gives.
  const [law, setLaw] = useState<{ exponent: string; jobs: string; error?: string }>();
  const ref = useRef<HTMLElement>(null);
  useEffect(() => ref.current?.querySelector("select")?.focus(), []);
  if (!station) return null;

  const ofServers = station.servers === "infinite" ? "infinite" : "servers";
  const ofSpeeds = law ? "law" : "list";
  const curve = station.speeds ? ofSpeeds : ofServers;
  const applyLaw = (exponent: string, jobs: string): void => {
    const { value: speeds, problem } = attempt(() => library.power_law_speeds(exponent, jobs));
    setLaw({ exponent, jobs, error: problem?.message });
    if (speeds) editStation(index, { servers: undefined, speeds });
  };
  const choose = (chosen: (typeof CURVES)[number][0]): void => {
    setLaw(undefined);
    if (chosen === "law") void libraryLoaded().then(() => applyLaw("0.5", "8"));
    else if (chosen === "list") editStation(index, { servers: undefined, speeds: station.speeds ?? [1] });
    else editStation(index, { servers: chosen === "infinite" ? chosen : undefined, speeds: undefined });
  };
  const fault = (key: string): string | undefined =>
    errorAt({ station: index, key }) && "see the message below";
  const countField = (label: string, key: CountKey, hint?: string): JSX.Element => (
    <TextField
      label={label}
      value={String(station[key] ?? "")}
      placeholder="1"
      hint={hint}
      onChange={(text) => editStation(index, { [key]: optional(text) })}
    />
  );

  return (
    <section class="station-details inset stack" aria-label={`Details of ${station.name}`} ref={ref}>
      <div class="row">
        <h3>{station.name}</h3>
        <CloseButton push label="Close the details" onClick={onClose} />
      </div>
      <div class="fields">
        <SelectField label="Speed curve" options={CURVES} value={curve} onChange={choose} />
        {curve === "servers" && countField("Servers", "servers")}
        {law && curve === "law" && (
          <>
            <TextField label="Exponent" value={law.exponent} onChange={(text) => applyLaw(text, law.jobs)} />
            <TextField
              label="Up to jobs"
              value={law.jobs}
              onChange={(text) => applyLaw(law.exponent, text)}
            />
          </>
        )}
        {curve === "servers" && countField("Cost of a server", "cost")}
      </div>
      <div class="fields">
        {countField("Replicas", "replicas", "They share the work, as pods do.")}
        {countField("Copies", "copies", "Each gets all the work.")}
      </div>
      {station.speeds && (
        <ListField
          label="Total speed with 1, 2, … jobs present"
          hint={
            law
              ? "Jobs to the power of the exponent, rounded as shown. The last repeats."
              : "Spaces between the numbers. The last repeats."
          }
          error={law?.error ?? fault("speeds")}
          value={station.speeds}
          onChange={(speeds) => {
            setLaw(undefined);
            editStation(index, { speeds });
          }}
        />
      )}
      <ListField
        label="Watts with 0, 1, … jobs present"
        hint="Optional, for mean power and energy. The last repeats."
        error={fault("power")}
        value={station.power ?? []}
        onChange={(power) => editStation(index, { power: power.length > 0 ? power : undefined })}
      />
    </section>
  );
}

interface ListFieldProps {
  label: string;
  hint: string;
  error?: string;
  value: Cell[];
  onChange: (value: string[]) => void;
}

/** A comma between digits separates nothing, so that the library can call it ambiguous. */
const items = (text: string): string[] => text.split(/,?(?:[\s;]+|$)/).filter((item) => item !== "");

function ListField({ value, onChange, ...field }: ListFieldProps): JSX.Element {
  return (
    <TextField
      {...field}
      wide
      value={value.join("  ")}
      understand={(text) => items(text).join("  ")}
      onChange={(text) => onChange(items(text))}
    />
  );
}
