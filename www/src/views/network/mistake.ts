// A model's mistake in the page's words. The library's own message names the keys of a file.

import type { Failure } from "../../engine/failure";
import { sentence } from "../../format";
import type { Draft } from "../../state/draft";

/** The keys that fill one cell each. */
const CELLS: Partial<Record<string, string>> = {
  population: "the number of users",
  think_time: "the think time",
  arrival_rate: "the rate of arrivals",
  priority: "the priority",
  demands: "the work",
  service_times: "the time of a visit",
  visits: "the number of visits",
  servers: "the number of servers",
  replicas: "the number of replicas",
  copies: "the number of copies",
  variability: "the variability",
  capacity: "the capacity",
  timeout: "the timeout",
  cost: "the cost",
};

export function mistakeInWords({ place, reason, message }: Failure, { classes, stations }: Draft): string {
  const cell = CELLS[place.key ?? ""];
  const jobClass = classes[place.class ?? -1];
  const station = stations[place.station ?? -1];
  if (!cell || !(jobClass ?? station)) return sentence(message);
  const where = `${cell}${jobClass ? ` of ${jobClass.name}` : ""}${station ? ` at ${station.name}` : ""}`;
  // A reason either goes on from its subject, or starts with the value that is wrong.
  return /^(is|must|has|needs|cannot) /.test(reason)
    ? sentence(`${where} ${reason}`)
    : sentence(`check ${where}: ${reason}`);
}
