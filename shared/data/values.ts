import { InputError } from "../errors.js";
import { isMissing, isPlainNumber, parseInfinity, quote } from "./cells.js";
import { type Entries, entriesOf, faultyEntry, fileOf, isPlainObject, type Note, type TableShape } from "./entries.js";
import { gappedEntry } from "./gaps.js";
import { MAX_DEPTH, MAX_VALUES, pastLimit } from "./limits.js";
import { type DataOptions, isKeptAsText } from "./options.js";
import { mergedSpellings } from "./spellings.js";

/** Text that looks like a number would be added up as text, and a label turned into a number would match nothing. */
const QUOTED = "Write a number without quotes or, if these are labels, name them with --text.";
const STRAY = "Correct it or, if these are labels, name them with --text.";

/** The number that Stan's JSON spells as this text, if any. */
function spelledNumber(text: string): number | undefined {
  return /^[+-]?nan$/i.test(text) ? Number.NaN : parseInfinity(text);
}

/** Among other words, "Nan" and "NA" are words too. So are numbers in quotes that only their spelling tells apart. */
function areLabels(values: unknown[]): boolean {
  const present = values.filter((value) => value !== null);
  if (!present.every((value) => typeof value === "string")) return false;
  const isWord = (value: string): boolean =>
    spelledNumber(value) === undefined && value !== "NA" && !isPlainNumber(value);
  return present.some(isWord) || mergedSpellings(present, present.map(Number)) !== undefined;
}

/** Copies one entry after another into plain arrays and objects, within the limits, with NaN for what is not there. */
class Copier {
  /** Of the present entry: a sentence on its first gap, and one on its first value that cannot be used. */
  private gap?: string;
  private fault?: string;
  private asText = false;
  private count = 0;

  constructor(
    private readonly source: string,
    private readonly options: DataOptions,
  ) {}

  entry(name: string, value: unknown): unknown {
    this.gap = this.fault = undefined;
    this.asText = isKeptAsText(name, this.options);
    const copy = this.copy(value, () => quote(name), 1);
    const file = fileOf(this.source);
    if (this.fault !== undefined) return faultyEntry(`${file}: ${this.fault}`);
    return this.gap === undefined ? copy : gappedEntry(copy, `${file}: ${this.gap}`, this.options);
  }

  private copy(value: unknown, path: () => string, depth: number): unknown {
    if (++this.count > MAX_VALUES) throw pastLimit(this.source, MAX_VALUES, "values");
    if (value === null || value === undefined) return this.note(path, value);
    if (Number.isNaN(value) && (this.asText || this.options.missing === "drop")) return this.note(path, value);
    if (typeof value === "number" || typeof value === "boolean") return this.asText ? String(value) : value;
    if (typeof value === "string") {
      if (this.asText) return value;
      if (isPlainNumber(value)) return this.note(path, value, QUOTED);
      if (/^(NA|n\/a)$/i.test(value)) return this.note(path, value);
      const number = spelledNumber(value);
      return Number.isNaN(number) && this.options.missing === "drop" ? this.note(path, value) : (number ?? value);
    }
    if (depth >= MAX_DEPTH) throw pastLimit(this.source, MAX_DEPTH, "levels of nesting");
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
      return this.copyArray(value as ArrayLike<unknown>, path, depth + 1);
    }
    if (isPlainObject(value)) {
      const parts = Object.entries(value);
      return Object.fromEntries(
        parts.map(([key, part]) => [key, this.copy(part, () => `${path()}.${key}`, depth + 1)]),
      );
    }
    const kind = Object.prototype.toString.call(value).slice(8, -1);
    throw new InputError(
      `${this.source}: ${path()} is a ${kind}. Data hold numbers, text, booleans, arrays and objects.`,
    );
  }

  private copyArray(given: ArrayLike<unknown>, path: () => string, depth: number): unknown[] {
    if (this.count + given.length > MAX_VALUES) throw pastLimit(this.source, MAX_VALUES, "values");
    const values = Array.from(given);
    const placeOf = (i: number) => (): string => `element ${i + 1} of ${path()}`;
    if (areLabels(values)) {
      this.count += values.length;
      return values.map((value, i) => value ?? this.note(placeOf(i), value));
    }
    const isWord = (value: unknown): boolean => typeof value === "string" && spelledNumber(value) === undefined;
    const words = values.filter(isWord).length;
    const numbers = this.asText ? 0 : values.filter((value) => typeof value === "number").length;
    return values.map((value, i) => {
      if (numbers > 0 && isWord(value) && !isPlainNumber(String(value))) {
        if (isMissing(String(value))) return this.note(placeOf(i), value);
        if (numbers > words) return this.note(placeOf(i), value, STRAY);
      }
      return this.copy(value, placeOf(i), depth);
    });
  }

  /** Notes a gap or, with advice, a fault. */
  private note(path: () => string, value: unknown, advice?: string): number {
    const problem = (): string => `${path()} is ${typeof value === "string" ? quote(value) : value}.`;
    if (advice === undefined) this.gap ??= problem();
    else this.fault ??= `${problem()} ${advice}`;
    return Number.NaN;
  }
}

/** Arrays of one length are the columns of a table: if there is nothing else, or if an option works on rows. */
function impliedTables(source: string, given: [string, unknown][], { missing, matrix }: DataOptions): TableShape[] {
  const arrays = given.filter(([, value]) => Array.isArray(value) || ArrayBuffer.isView(value));
  const lengths = new Set(arrays.map(([, value]) => (value as unknown[]).length));
  if (lengths.size !== 1 || (arrays.length < given.length && missing !== "drop" && !matrix)) return [];
  return [{ file: fileOf(source), columns: arrays.map(([name]) => name), rows: [...lengths][0] }];
}

/** What a file's format says of its values. */
export interface Layout {
  tables?: TableShape[];
  notes?: ReadonlyMap<string, Note>;
}

/** The entries of a parsed file, or of an object that a program passed. One with a hole in it is an error to use. */
export function readValues(source: string, value: unknown, options: DataOptions, layout: Layout = {}): Entries {
  if (!isPlainObject(value)) {
    throw new InputError(
      `${source}: the data must be one object with a value for each name, as in {"N": 2, "y": [1.5, 3]}, ` +
        'or an array of rows, as in [{"y": 1.5}, {"y": 3}].',
    );
  }
  const copier = new Copier(source, options);
  const given = Object.entries(value).flatMap(([name, entry]): [string, unknown][] =>
    entry === undefined ? [] : [[name.normalize(), entry]],
  );
  const notes = new Map(layout.notes);
  for (const [name, entry] of given) {
    const isLogical = Array.isArray(entry) && entry.some((each) => typeof each === "boolean");
    if (isLogical && !isKeptAsText(name, options)) notes.set(name, { ...notes.get(name), isLogical });
  }
  return entriesOf(
    given.map(([name, entry]) => [name, copier.entry(name, entry)]),
    layout.tables?.length ? layout.tables : impliedTables(source, given, options),
    notes,
  );
}
