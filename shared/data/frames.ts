/** The layouts in which pandas and R write a data frame as JSON, turned into columns. */
import { type Entries, isPlainObject } from "./entries.js";
import { MAX_NAMES, MAX_VALUES, pastLimit } from "./limits.js";

/** The keys in the file's order: of the whole object, or of the object under a name. */
export type KeyOrder = (name?: string) => readonly string[] | undefined;

const isRowNumber = (key: string): boolean => /^\d+$/.test(key);
const isFlat = (value: unknown): value is Entries =>
  isPlainObject(value) && Object.values(value).every((cell) => typeof cell !== "object" || cell === null);

/** R leaves a missing value out of its row. */
function fromRecords(source: string, records: readonly Entries[]): Entries {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  if (names.size > MAX_NAMES) throw pastLimit(source, MAX_NAMES, "columns");
  if (names.size * records.length > MAX_VALUES) throw pastLimit(source, MAX_VALUES, "values");
  const column = (name: string): unknown[] =>
    records.map((record) => (Object.hasOwn(record, name) ? record[name] : null));
  return Object.fromEntries([...names].map((name) => [name, column(name)]));
}

/** `{"x": {"0": 1, "1": 2}}`: the rows' labels, if every name holds an object with the same ones. */
function rowLabels(value: Entries, order: KeyOrder): readonly string[] | undefined {
  const [first] = Object.keys(value);
  const columns = Object.values(value);
  if (first === undefined || !columns.every(isFlat)) return undefined;
  const labels = order(first) ?? Object.keys(columns[0]);
  const hasThem = (column: Entries): boolean =>
    Object.keys(column).length === labels.length && labels.every((label) => Object.hasOwn(column, label));
  return labels.length > 0 && columns.every(hasThem) ? labels : undefined;
}

function fromLabelled(value: Entries, labels: readonly string[]): Entries {
  const column = (cells: unknown): unknown[] => labels.map((label) => (cells as Entries)[label]);
  return Object.fromEntries(Object.entries(value).map(([name, cells]) => [name, column(cells)]));
}

/** The columns of a value that can mean nothing but a table: an array of rows, or rows or cells numbered from 0. */
export function certainColumns(source: string, value: unknown, order: KeyOrder): Entries | undefined {
  if (Array.isArray(value))
    return value.length > 0 && value.every(isPlainObject) ? fromRecords(source, value) : undefined;
  if (!isPlainObject(value)) return undefined;
  const countsFromZero = (keys: readonly string[]): boolean =>
    keys.length > 0 && keys.every((key) => isRowNumber(key) && Number(key) < keys.length);
  const labels = rowLabels(value, order);
  if (labels && countsFromZero(labels)) return fromLabelled(value, labels);
  return countsFromZero(Object.keys(value)) ? possibleColumns(source, value, order) : undefined;
}

/**
 * The columns of an object that may be a table, and may as well be meant as it stands: rows with other labels look like
 * a look-up table or Stan's tuples, and pandas' "split" and "table" layouts like any data with a name `data`.
 */
export function possibleColumns(source: string, value: Entries, order: KeyOrder): Entries | undefined {
  const { columns, data, schema } = value;
  if (Array.isArray(data) && isPlainObject(schema) && data.every(isPlainObject)) return fromRecords(source, data);
  if (Array.isArray(data) && Array.isArray(columns) && data.every((row) => row?.length === columns.length)) {
    return Object.fromEntries(columns.map((name, j) => [String(name), data.map((row) => row[j])]));
  }
  const keys = order() ?? Object.keys(value);
  const rows = keys.map((key) => value[key]);
  if (keys.length > 0 && keys.every(isRowNumber) && rows.every(isFlat)) return fromRecords(source, rows);
  const labels = rowLabels(value, order);
  return labels && fromLabelled(value, labels);
}
