import { InputError } from "../errors.js";

/** Values by name. Plain all the way down, so that they can be stored, hashed and sent to a worker. */
export type Entries = Record<string, unknown>;

/** The names that came from one CSV or TSV file. */
export interface TableShape {
  columns: string[];
  rows: number;
}

/** The entry that lists the tables. */
export const TABLES = "nrst:tables";
/** The only key of an entry that stands for a column with a bad cell. It holds the message. */
const FAULT = "nrst:fault";

/** An entry that is an error to use, and no error to leave alone. */
export function faultyEntry(message: string): Entries {
  return { [FAULT]: message };
}

export function faultOf(value: unknown): string | undefined {
  return typeof value === "object" && value !== null && FAULT in value ? String(value[FAULT]) : undefined;
}

export function dataNames(data: Entries): string[] {
  return Object.keys(data).filter((name) => name !== TABLES);
}

/** The value under a name, if there is one. Refuses a column with an empty or unreadable cell, naming its line. */
export function dataValue(data: Entries, name: string): unknown {
  if (!Object.hasOwn(data, name)) return undefined;
  const fault = faultOf(data[name]);
  if (fault !== undefined) throw new InputError(fault);
  return data[name];
}

export function dataTables(data: Entries): TableShape[] {
  const tables = data[TABLES];
  return Array.isArray(tables) ? tables.filter((table) => Array.isArray(table?.columns) && table.rows >= 0) : [];
}
