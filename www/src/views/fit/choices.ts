// What the user says of the files, as typed, and the library's settings for it.

import { Failure } from "../../engine/failure";
import { library } from "../../engine/library";
import type { FitSettings, Load, Role } from "../../engine/types";

/** By `#` and a column's number from 1. */
type ByColumn<T> = Record<string, T>;

export interface FitChoices {
  roles: ByColumn<Role>;
  names: ByColumn<string>;
  cores: ByColumn<string>;
  /** Seconds, by the name of a file. */
  shifts: Record<string, number>;
  /** Times after the start. */
  skip: string;
  until: string;
  load: Load;
  isOneClass: boolean;
  withUsers: boolean;
  withBackground: boolean;
}

export const NO_CHOICES: FitChoices = {
  roles: {},
  names: {},
  cores: {},
  shifts: {},
  skip: "",
  until: "",
  load: "peak",
  isOneClass: false,
  withUsers: true,
  withBackground: false,
};

export type Choose = (part: Partial<FitChoices>) => void;

/** None for an empty field. */
export function seconds(text: string): number | undefined {
  return text.trim() ? library.read_time_limit(text, "s") : undefined;
}

export function settingsFor(choices: FitChoices): FitSettings {
  const cores = Object.entries(choices.cores).filter(([, text]) => text.trim());
  if (cores.some(([, text]) => !/^\s*\d{1,10}\s*$/.test(text)))
    throw new Failure("cores must be a whole number");
  return {
    roles: choices.roles,
    names: choices.isOneClass ? { ...choices.names, "*": "requests" } : choices.names,
    servers: Object.fromEntries(cores.map(([column, text]) => [column, Number(text)])),
    shifts: choices.shifts,
    skip: seconds(choices.skip) ?? 0,
    until: seconds(choices.until),
    load: choices.load,
    closed_if_counted: choices.withUsers,
    background: choices.withBackground ? "class" : "apart",
  };
}
