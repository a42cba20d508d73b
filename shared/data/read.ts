import { isDeepStrictEqual } from "node:util";
import { InputError } from "../errors.js";
import { quote } from "./cells.js";
import { addDerived, type Merged } from "./derived.js";
import { dataNames, dataNotes, dataTables, type Entries, entriesOf, SECOND_READING } from "./entries.js";
import { MAX_DATA_BYTES, MAX_NAMES, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";
import { type DataSource, isWorkbook, type Readings, readSource } from "./source.js";

export type { DataSource };

/** A name may repeat only with the same value. */
function merge(sources: readonly DataSource[], parts: readonly Entries[], options: DataOptions): Entries {
  const merged: Merged = { values: new Map(), tables: [], notes: new Map() };
  const origins = new Map<string, string>();
  for (const [index, entries] of parts.entries()) {
    const source = sources[index].name;
    for (const table of dataTables(entries)) merged.tables.push({ ...table, columns: [...table.columns] });
    for (const [name, note] of dataNotes(entries)) merged.notes.set(name, note);
    for (const name of dataNames(entries)) {
      if (merged.values.has(name) && !isDeepStrictEqual(merged.values.get(name), entries[name])) {
        const both = `${origins.get(name)} and ${source} both give ${quote(name)}`;
        throw new InputError(`${both}, with different values. Rename it or remove it in one of them.`);
      }
      merged.values.set(name, entries[name]);
      if (origins.set(name, source).size > MAX_NAMES) throw pastLimit(source, MAX_NAMES, "names");
    }
  }
  addDerived(merged, options);
  return entriesOf(merged.values, merged.tables, merged.notes);
}

function attempt(action: () => Entries): Entries | InputError {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Reads tables, workbooks, JSON and the formats of R and WinBUGS, and merges them. */
export async function readData(sources: readonly DataSource[], options: DataOptions = {}): Promise<Entries> {
  let bytes = 0;
  for (const source of sources) {
    bytes += "bytes" in source ? source.bytes.length : 0;
    if (bytes > MAX_DATA_BYTES) throw pastLimit(source.name, MAX_DATA_BYTES / 2 ** 20, "MiB");
  }
  if (options.sheet !== undefined && !sources.some(isWorkbook)) {
    throw new InputError("--sheet names a sheet of a workbook, but no data file is one (.xlsx). Leave it out.");
  }
  const readings: Readings[] = [];
  for (const source of sources) readings.push(await readSource(source, options));
  const mergeAs = (choose: (each: Readings) => Entries): Entries => merge(sources, readings.map(choose), options);
  if (!readings.some(({ second }) => second)) return mergeAs(({ first }) => first);

  const first = attempt(() => mergeAs((each) => each.first));
  const second = attempt(() => mergeAs((each) => each.second ?? each.first));
  if (second instanceof InputError) {
    if (first instanceof InputError) throw first;
    return first;
  }
  return first instanceof InputError ? second : { ...first, [SECOND_READING]: second };
}
