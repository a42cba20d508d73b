import { InputError } from "../errors.js";
import { quote } from "./cells.js";
import { closest } from "./closest.js";
import { contentOf, faultOf, faultyEntry, type Note, type TableShape } from "./entries.js";
import { MAX_VALUES, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";
import { readValues } from "./values.js";

const MOST_NAMES = 30;

/** The data of all files, while they are put together. */
export interface Merged {
  values: Map<string, unknown>;
  tables: TableShape[];
  notes: Map<string, Note>;
}

function noSuchColumn(flag: string, name: string, { values }: Merged): InputError {
  const names = [...values.keys()];
  const meant = closest(name, names);
  const listed = names.slice(0, MOST_NAMES).map(quote).join(", ") + (names.length > MOST_NAMES ? ", …" : "");
  const help = meant ? `Did you mean ${quote(meant)}?` : names.length > 0 ? `They have ${listed}.` : "Give --data.";
  return new InputError(`${flag}: the data have no column ${quote(name)}. ${help}`);
}

function requireNew(flag: string, name: string, { values }: Merged): void {
  if (!values.has(name)) return;
  throw new InputError(
    `${flag}: the data have ${quote(name)} already. Choose another name, or remove it from the file.`,
  );
}

/** The rows of some columns side by side. "1" stands for a column of ones, unless a column has that name. */
function addMatrix(name: string, columns: string[], merged: Merged): void {
  const { values, tables, notes } = merged;
  const flag = `--matrix ${name}`;
  requireNew(flag, name, merged);
  const named = columns.filter((column) => column !== "1" || values.has(column));
  const unknown = named.find((column) => !values.has(column));
  if (unknown !== undefined) throw noSuchColumn(flag, unknown, merged);
  const homes = tables.filter((table) => named.every((column) => table.columns.includes(column)));
  const unusable = named.map((column) => values.get(column)).find((entry) => contentOf(entry) === undefined);
  if (unusable) throw new InputError(faultOf(unusable));

  const contents = new Map(named.map((column) => [column, contentOf(values.get(column)) as unknown[]]));
  const rows = named.length > 0 ? contents.get(named[0])?.length : tables.length === 1 ? tables[0].rows : undefined;
  for (const [column, cells] of contents) {
    const isNumber = (cell: unknown): boolean => typeof cell === "number" || typeof cell === "boolean";
    if (!Array.isArray(cells) || !cells.every(isNumber)) {
      throw new InputError(
        `${flag}: ${quote(column)} is not a column of numbers. Leave it out, or code it as numbers.`,
      );
    }
    if (cells.length !== rows) {
      throw new InputError(`${flag}: ${quote(named[0])} has ${rows} values, but ${quote(column)} has ${cells.length}.`);
    }
  }
  if (rows === undefined) throw new InputError(`${flag}: name a column too, so that the number of rows is known.`);
  const earlier = [...notes].map(([other, note]) =>
    note.columns ? note.columns.length * (contentOf(values.get(other)) as unknown[]).length : 0,
  );
  if (earlier.reduce((sum, count) => sum + count, rows * columns.length) > MAX_VALUES)
    throw pastLimit(flag, MAX_VALUES, "values");

  const matrix = Array.from({ length: rows }, (_, i) =>
    columns.map((column) => Number(contents.get(column)?.[i] ?? 1)),
  );
  const gap = named.map((column) => faultOf(values.get(column))).find(Boolean);
  values.set(name, gap === undefined ? matrix : faultyEntry(gap, matrix));
  notes.set(name, { madeBy: "matrix", columns });
  homes[0]?.columns.push(name);
}

/** Carries out --matrix and --set, and checks the names of --text. */
export function addDerived(merged: Merged, { text = [], matrix = {}, set = {} }: DataOptions): void {
  const { values, notes } = merged;
  const listed = text.flatMap((given) => (values.has(given) ? given : given.split(",").map((part) => part.trim())));
  const unknown = listed.find((name) => !values.has(name));
  if (unknown !== undefined) throw noSuchColumn("--text", unknown, merged);
  for (const [name, columns] of Object.entries(matrix)) addMatrix(name, columns, merged);
  const constants = readValues("--set", set, {});
  for (const name of Object.keys(set)) {
    requireNew("--set", name, merged);
    if (faultOf(constants[name])) throw new InputError(faultOf(constants[name])?.replace(/(?<=\.) .*/, ""));
    values.set(name, constants[name]);
    notes.set(name, { madeBy: "set" });
  }
}
