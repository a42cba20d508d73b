import { closest } from "../data/closest.js";
import { contentOf, dataNames, dataNotes, dataValue, faultOf, isPlainObject, type Note } from "../data/entries.js";
import { hasGap } from "../data/gaps.js";
import { usageOf } from "../data/usage.js";
import { InputError, ModelError } from "../errors.js";
import { doubles } from "./distributions/distribution.js";
import { show } from "./distributions/faults.js";
import type { Data } from "./target.js";

const MOST_NAMES = 40;
/** Names that the language and its tools look up on any object. */
const NOT_DATA = new Set(["then", "toJSON", "inspect", "href"]);

/** A copy whose arrays of numbers are stored unboxed, however they were parsed or sent. */
function packed(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  if (!value.every((element) => typeof element === "number")) return value.map(packed);
  const whole = value.every((element) => Object.is(element | 0, element));
  const copy = whole ? [] : doubles(1).slice(0, 0);
  for (const element of value) copy.push(whole ? element | 0 : element);
  return copy;
}

/** Whether the model's text gives a name a default, or asks if it is there. */
function looksOptional(source: string, name: string): boolean {
  const word = `(?<![\\w$])${name.replace(/[^\w]/g, "\\$&")}(?![\\w$])["'\\]]*`;
  const tested = `${word}\\s*(\\?|\\|\\||&&|in\\b|[!=]==?\\s*(void|undefined|null))`;
  const defaulted = `[{,]\\s*${word}\\s*(:\\s*[\\w$]+\\s*)?=[^=>]`;
  return new RegExp(`${tested}|${defaulted}|(typeof\\s|if\\s*\\(!?)\\s*[\\w$.]*${word}\\s*(\\)|[!=]=)`).test(source);
}

/**
 * The data as a model's functions see them. The object is ordinary, so reading it is fast; only a name that it lacks
 * reaches its prototype, which records the name as missing. In a trial each name's first reading is recorded too, after
 * which a tight loop over `data.y[i]` takes about half as long again.
 */
export class BoundData {
  readonly values: Data;
  /** Names that were read and are not there. */
  readonly missing = new Set<string>();
  /** What a missing name reads as. */
  readonly substitutes = new Map<string, unknown>();
  /** The names of objects whose `length` was read. */
  readonly measuredObjects = new Set<string>();
  readonly isTrial: boolean;
  private readonly names: string[];
  private readonly read = new Set<string>();
  private readonly copies = new Map<string, unknown>();
  private readonly notes: ReadonlyMap<string, Note>;

  constructor(
    private readonly data: Data,
    private readonly definition: object,
  ) {
    this.names = dataNames(data);
    this.notes = dataNotes(data);
    const usage = usageOf(data);
    if (usage) usage.needsTrial = true;
    this.isTrial = usage?.isTrial === true;
    const get = (base: object, name: string | symbol, receiver: unknown): unknown => {
      if (typeof name === "symbol" || name in base || NOT_DATA.has(name)) return Reflect.get(base, name, receiver);
      this.missing.add(name);
      return this.substitutes.get(name);
    };
    this.values = Object.create(new Proxy({}, { get }));
    for (const name of this.names) {
      const hold = (value: unknown): void => {
        Reflect.defineProperty(this.values, name, { value, writable: true });
      };
      const first = (): unknown => {
        dataValue(data, name);
        this.read.add(name);
        hold(this.copyOf(name));
        return this.copyOf(name);
      };
      const enumerable = contentOf(data[name]) !== undefined;
      const isPlain = !this.isTrial && faultOf(data[name]) === undefined;
      const entry = isPlain ? { value: this.copyOf(name), writable: true } : { get: first, set: hold };
      Object.defineProperty(this.values, name, { ...entry, enumerable, configurable: true });
    }
  }

  /** The model's own copy of an entry, with no record of its use. */
  copyOf(name: string): unknown {
    if (!this.copies.has(name)) {
      const value = packed(this.data[name]);
      this.copies.set(
        name,
        this.isTrial && isPlainObject(value) && !("length" in value) ? this.measurable(name, value) : value,
      );
    }
    return this.copies.get(name);
  }

  private measurable(name: string, object: object): object {
    const get = (): undefined => void this.measuredObjects.add(name);
    return Object.defineProperty({ ...object }, "length", { get, configurable: true });
  }

  /** Known in a trial only. */
  namesRead(): string[] {
    return [...this.read];
  }

  isLogical(name: string): boolean {
    return this.notes.get(name)?.isLogical === true;
  }

  /** Calls `action` with another value under a name that the model has read. */
  with<T>(name: string, value: unknown, action: () => T): T {
    this.values[name] = value;
    try {
      return action();
    } finally {
      this.values[name] = this.copyOf(name);
    }
  }

  /** Accepts the missing names as optional, and stops recording them if that would now slow the model. */
  acceptMissing(): void {
    if (this.missing.size > 0) Object.setPrototypeOf(this.values, Object.prototype);
    this.missing.clear();
  }

  missingWithNoDefault(): string[] {
    const functions = typeof this.definition === "function" ? [this.definition] : Object.values(this.definition);
    return [...this.missing].filter((name) => !looksOptional(functions.join("\n"), name));
  }

  missingMessage(names: Iterable<string>): string {
    const lacking = `The model reads ${[...names].map(show).join(" and ")} from the data`;
    if (this.names.length === 0) return `${lacking}, but no data were given. Pass a file with --data.`;
    const there = this.names.slice(0, MOST_NAMES).map(show).join(", ") + (this.names.length > MOST_NAMES ? ", …" : "");
    const meant = closest([...names][0], this.names);
    const advice = meant ? `Did you mean ${show(meant)}?` : "Add what is missing, or correct the name.";
    return `${lacking}, but the data have only ${there}. ${advice}`;
  }

  /** The lengths of the arrays, by name. */
  lengths(): [string, number][] {
    return this.names.flatMap((name) => {
      const value = this.data[name];
      return Array.isArray(value) ? [[name, value.length] as [string, number]] : [];
    });
  }

  /** Adds to a model's failure whatever in the data may have caused it. */
  explain(error: InputError): InputError {
    if (!(error instanceof ModelError)) return error;
    const required = this.missingWithNoDefault();
    if (required.length > 0)
      return new InputError(`${this.missingMessage(required)}\n${error.message}`, { cause: error.cause });
    if (!/undefined|NaN|"/.test(error.message)) return error;
    const hints = this.missing.size > 0 ? [this.missingMessage(this.missing)] : [];
    const lengths = this.lengths().slice(0, MOST_NAMES);
    if (/undefined|NaN/.test(error.message) && lengths.some(([, length]) => length !== lengths[0][1])) {
      const listed = lengths.map(([name, length]) => `${show(name)} has ${length}`).join(", ");
      hints.push(`The data's arrays have unequal lengths, so an index may run past the end of one: ${listed}.`);
    }
    const gapped = (this.isTrial ? this.namesRead() : this.names)
      .filter((name) => !faultOf(this.data[name]) && hasGap(this.data[name]))
      .slice(0, MOST_NAMES);
    if (/NaN/.test(error.message) && gapped.length > 0) {
      hints.push(
        `The data have NaN in ${gapped.map(show).join(" and ")}. Test for it with Number.isNaN, or give --missing drop.`,
      );
    }
    return hints.length === 0 ? error : new ModelError([error.message, ...hints].join("\n"), { cause: error.cause });
  }
}
