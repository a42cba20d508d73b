import { dataNames, faultOf } from "../data/entries.js";
import { hashOf } from "../run/stored/codec.js";
import { readObject } from "../run/stored/objects.js";
import type { Store } from "../run/stored/store.js";

const MOST_NAMES = 8;

/** The hash of each value in a run's data, by name. */
export type DataHashes = ReadonlyMap<string, string>;

/** Undefined if the run has lost its copy of the data. */
export async function dataHashesOf(store: Store): Promise<DataHashes | undefined> {
  const data = await readObject(store, "data");
  // A column's fault names its file, which is no part of the data.
  return (
    data && new Map(dataNames(data).map((name) => [name, faultOf(data[name]) ? "unusable" : hashOf([data[name]])]))
  );
}

function quoted(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMES).map((name) => JSON.stringify(name));
  return shown.join(", ") + (names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "");
}

/** Which names differ among several data sets, so that a user can tell other observations from other predictors. */
export function differencesText(sets: readonly DataHashes[]): string {
  const groups: Record<string, string[]> = { "Other values": [], "Not in every run": [], "The same": [] };
  for (const name of new Set(sets.flatMap((set) => [...set.keys()]))) {
    const hashes = sets.flatMap((set) => set.get(name) ?? []);
    const isShared = hashes.length === sets.length;
    groups[new Set(hashes).size > 1 ? "Other values" : isShared ? "The same" : "Not in every run"].push(name);
  }
  return Object.entries(groups)
    .filter(([, names]) => names.length > 0)
    .map(([label, names]) => `${label}: ${quoted(names)}.`)
    .join(" ");
}
