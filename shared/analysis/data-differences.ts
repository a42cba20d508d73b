import { contentOf, dataNames, dataNotes } from "../data/entries.js";
import type { DataSummary } from "../data/summary.js";
import type { Warning } from "../errors.js";
import { formatCount } from "../format.js";
import { hashOf } from "../run/stored/codec.js";
import { readObject } from "../run/stored/objects.js";
import type { Store } from "../run/stored/store.js";

const MOST_NAMES = 8;
/** In place of a hash: the run cannot have used the column, and does not keep its values. */
const UNUSABLE = "unusable";
/** In place of a hash: --set or --matrix made the value, so it holds no observations of its own. */
const MADE = "made";

/** The hash of each value in a run's data, by name. */
export type DataHashes = ReadonlyMap<string, string>;

/** Undefined if the run has lost its copy of the data. */
export async function dataHashesOf(store: Store): Promise<DataHashes | undefined> {
  const data = await readObject(store, "data");
  if (!data) return undefined;
  const notes = dataNotes(data);
  const hashAt = (name: string): string => {
    const content = contentOf(data[name]);
    return notes.get(name)?.madeBy ? MADE : content === undefined ? UNUSABLE : hashOf([content]);
  };
  return new Map(dataNames(data).map((name) => [name, hashAt(name)]));
}

function quoted(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMES).map((name) => JSON.stringify(name));
  return shown.join(", ") + (names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "");
}

/**
 * Which names differ among several data sets, so that a user can tell other observations from other predictors.
 * Undefined if the sets differ only in what the options for reading them made.
 */
export function differencesText(sets: readonly DataHashes[]): string | undefined {
  const groups: Record<string, string[]> = { "Other values": [], "Not in every run": [], "The same": [] };
  const names = new Set(sets.flatMap((set) => [...set.keys()]));
  for (const name of names) {
    const hashes = sets.flatMap((set) => set.get(name) ?? []);
    if (new Set(hashes.filter((hash) => hash !== MADE && hash !== UNUSABLE)).size > 1)
      groups["Other values"].push(name);
    else if (!hashes.includes(MADE)) groups[hashes.length === sets.length ? "The same" : "Not in every run"].push(name);
  }
  if (groups["Other values"].length + groups["Not in every run"].length === 0) return undefined;
  return Object.entries(groups)
    .filter(([, listed]) => listed.length > 0)
    .map(([label, listed]) => `${label}: ${quoted(listed)}.`)
    .join(" ");
}

/** Warns unless all runs dropped the same rows. The evidence is of the rows that are kept, so it depends on them. */
export function droppedRowsWarnings(runs: readonly { folder: string; read?: DataSummary }[]): Warning[] {
  const droppedBy = runs.map(({ read }) => read?.tables.flatMap(({ dropped }) => dropped ?? []) ?? []);
  if (new Set(droppedBy.map((dropped) => String(dropped.map(({ hash }) => hash).sort()))).size < 2) return [];
  const accounts = runs.map(({ folder }, i) => {
    const rows = droppedBy[i].reduce((sum, each) => sum + each.rows, 0);
    const columns = droppedBy[i].flatMap((each) => each.columns);
    return `${folder} ${rows === 0 ? "none" : `${formatCount(rows)}, for gaps in ${quoted(columns)}`}`;
  });
  const message =
    `The runs dropped different rows (${accounts.join("; ")}). A Bayes factor between different observations means ` +
    "nothing. Remove from the file every row that any of them dropped, and run them again.";
  return [{ code: "different-rows", message }];
}
