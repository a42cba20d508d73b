import { InputError } from "../errors.js";
import { isMissing, isPlainNumber, parseInfinity, quote } from "./cells.js";
import { type Entries, faultyEntry } from "./entries.js";
import { MAX_DEPTH, MAX_VALUES, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";

/** Text that looks like a number would be added up as text, and a label turned into a number would match nothing. */
const QUOTED = "Write a number without quotes, and give a label a letter.";

/** The number that Stan's JSON spells as this text, if any. */
function spelledNumber(text: string): number | undefined {
  return /^[+-]?nan$/i.test(text) ? Number.NaN : parseInfinity(text);
}

function isPlainObject(value: unknown): value is Entries {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Copies values into plain arrays and objects, within the limits, and notes the first hole that it meets. */
class Copier {
  hole: string | undefined;
  private count = 0;

  constructor(
    private readonly source: string,
    private readonly options: DataOptions,
  ) {}

  copy(value: unknown, path: () => string, depth: number): unknown {
    if (++this.count > MAX_VALUES) throw pastLimit(this.source, MAX_VALUES, "values");
    if (typeof value === "number" || typeof value === "boolean") return value;
    if (typeof value === "string") {
      if (isPlainNumber(value)) return this.note(path, value, QUOTED);
      return /^(NA|n\/a)$/i.test(value) ? this.note(path, value) : (spelledNumber(value) ?? value);
    }
    if (value === null || value === undefined) return this.note(path, value);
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
    const isWord = (value: unknown): boolean => typeof value === "string" && spelledNumber(value) === undefined;
    const words = values.filter(isWord).length;
    // Among other words, "Nan" and "NA" are words too.
    if (
      values.every((value) => typeof value === "string") &&
      values.some((value) => isWord(value) && value !== "NA" && !isPlainNumber(value))
    ) {
      this.count += values.length;
      return values;
    }
    const numbers = values.filter((value) => typeof value === "number").length;
    return values.map((value, i) => {
      const place = (): string => `element ${i + 1} of ${path()}`;
      const stray =
        numbers > 0 && isWord(value) && !isPlainNumber(String(value)) && (numbers > words || isMissing(String(value)));
      return stray ? this.note(place, value) : this.copy(value, place, depth);
    });
  }

  private note(path: () => string, value: unknown, advice = "Fill it in or remove it."): number | null {
    if (this.options.missing === "keep" && (typeof value !== "string" || isMissing(value))) return Number.NaN;
    this.hole ??= `${path()} is ${typeof value === "string" ? quote(value) : value}. ${advice}`;
    return null;
  }
}

/** The entries of parsed JSON, or of an object that a program passed. One with a hole in it is an error to use. */
export function readValues(source: string, value: unknown, options: DataOptions): Entries {
  if (!isPlainObject(value)) {
    throw new InputError(
      `${source}: the data must be one object with a value for each name, as in {"N": 2, "y": [1.5, 3]}.`,
    );
  }
  const copier = new Copier(source, options);
  const file = source.split(/[\\/]/).at(-1);
  const given = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(
    given.map(([name, entry]) => {
      copier.hole = undefined;
      const copy = copier.copy(entry, () => quote(name), 1);
      return [name.normalize(), copier.hole === undefined ? copy : faultyEntry(`${file}: ${copier.hole}`)];
    }),
  );
}
