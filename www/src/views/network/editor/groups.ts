// Pools and forks. They name their stations, so they follow each renaming and removal. Each change edits its argument.

import type { Draft } from "../../../state/draft";

/** `stem`, or if that is taken, `stem` with the first free number from `from` on. */
export function freshName(stem: string, others: { name: string }[], from?: number): string {
  const taken = new Set(others.map(({ name }) => name));
  if (from === undefined && !taken.has(stem)) return stem;
  let number = from ?? 2;
  while (taken.has(`${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}

export function groupNames({ pools = [], forks = [] }: Draft): string[] {
  return [...pools, ...forks].map(({ name }) => name);
}

/** Replaces each list of stations, and drops the pools and forks that are left without a use. */
function mapMembers(model: Draft, change: (names: string[]) => string[]): void {
  model.pools &&= model.pools
    .map((pool) => ({ ...pool, stations: change(pool.stations) }))
    .filter(({ stations }) => stations.length > 0);
  model.forks &&= model.forks
    .map((fork) => ({ ...fork, branches: fork.branches.map(change).filter((names) => names.length > 0) }))
    .filter(({ branches }) => branches.length > 1);
}

export function renameMember(model: Draft, from: string, to: string): void {
  mapMembers(model, (names) => names.map((name) => (name === from ? to : name)));
}

export function removeMember(model: Draft, removed: string): void {
  mapMembers(model, (names) => names.filter((name) => name !== removed));
}

/** It starts around the last station that is no outside call. Its places cost nothing, so a plan may add some. */
export function addPool(model: Draft): void {
  const pools = (model.pools ??= []);
  const inside = model.stations.findLast(({ servers }) => servers !== "infinite") ?? model.stations.at(-1);
  pools.push({ name: freshName("pool", pools), size: 20, stations: inside ? [inside.name] : [], cost: 0 });
}

/** The names of the stations that are in no fork. */
export function forkable({ stations, forks = [] }: Draft): string[] {
  const taken = forks.flatMap(({ branches }) => branches.flat());
  return stations.map(({ name }) => name).filter((name) => !taken.includes(name));
}

/** It starts with the last two stations. */
export function addFork(model: Draft): void {
  const branches = forkable(model)
    .slice(-2)
    .map((name) => [name]);
  const forks = (model.forks ??= []);
  forks.push({ name: freshName("fan-out", forks), branches });
}
