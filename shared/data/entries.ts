import { InputError } from "../errors.js";
import { usageOf } from "./usage.js";

/** Values by name. Plain all the way down, so that they can be stored, hashed and sent to a worker. */
export type Entries = Record<string, unknown>;

/** The names whose values have one element for each row of one table. */
export interface TableShape {
  /** For people: the file's name without its folder, and the sheet. Runs stored by 0.1.0 have none. */
  file?: string;
  columns: string[];
  rows: number;
  /** What to tell whoever uses the table. */
  hint?: string;
}

/** What the reader knows of an entry beside its value. No hash covers it. */
export interface Note {
  /** It was made by --set or by --matrix, and so holds no observations of its own. */
  madeBy?: "set" | "matrix";
  /** The columns of a matrix. */
  columns?: string[];
  /** The file has it as true and false. */
  isLogical?: true;
  /** What to tell whoever uses the entry. */
  hint?: string;
}

/** The entry that lists the tables. */
const TABLES = "nrst:tables";
/** The entry that holds the notes, as pairs of name and note. */
const NOTES = "nrst:notes";
/** The entry that holds all the data again, where a file can be read in two ways. */
export const SECOND_READING = "nrst:second-reading";
const RESERVED = [TABLES, NOTES, SECOND_READING];
/** The key of an entry that stands for a column with a bad cell. It holds the message. */
const FAULT = "nrst:fault";
/** Beside FAULT under --missing drop: the values, with NaN in the gaps. */
const GAPPED = "nrst:gapped";

/** An entry that is an error to use, and no error to leave alone. With `gapped`, dropping rows can mend it. */
export function faultyEntry(message: string, gapped?: unknown): Entries {
  return gapped === undefined ? { [FAULT]: message } : { [FAULT]: message, [GAPPED]: gapped };
}

export function faultOf(value: unknown): string | undefined {
  return typeof value === "object" && value !== null && FAULT in value ? String(value[FAULT]) : undefined;
}

/** An entry's values, gaps and all; undefined if it is unusable whatever rows are dropped. */
export function contentOf(value: unknown): unknown {
  return faultOf(value) === undefined ? value : (value as Entries)[GAPPED];
}

export function dataNames(data: Entries): string[] {
  return Object.keys(data).filter((name) => !RESERVED.includes(name));
}

/** The value under a name, if there is one, for a model to use. Refuses a column with a bad cell, naming its line. */
export function dataValue(data: Entries, name: string): unknown {
  if (!Object.hasOwn(data, name)) return undefined;
  usageOf(data)?.names.add(name);
  const fault = faultOf(data[name]);
  if (fault !== undefined) throw new InputError(fault);
  return data[name];
}

export function dataTables(data: Entries): TableShape[] {
  const tables = data[TABLES];
  return Array.isArray(tables) ? tables.filter((table) => Array.isArray(table?.columns) && table.rows >= 0) : [];
}

export function dataNotes(data: Entries): Map<string, Note> {
  const notes = data[NOTES];
  return new Map(Array.isArray(notes) ? notes.filter((pair) => typeof pair?.[1] === "object" && pair[1]) : []);
}

/** Entries from their parts. Tables and notes take a place only if there are some. */
export function entriesOf(
  values: Iterable<readonly [string, unknown]>,
  tables: readonly TableShape[] = [],
  notes: Iterable<readonly [string, Note]> = [],
): Entries {
  const own = [...values].filter(([name]) => !RESERVED.includes(name));
  const extras = Object.entries({ [TABLES]: tables, [NOTES]: [...notes] }).filter(([, list]) => list.length > 0);
  return Object.fromEntries([...own, ...extras]);
}

/** Entries are stored, so their messages name a file without its folder. */
export function fileOf(source: string): string {
  return source.split(/[\\/]/).at(-1) ?? source;
}

export function isPlainObject(value: unknown): value is Entries {
  return Object.prototype.toString.call(value) === "[object Object]";
}
