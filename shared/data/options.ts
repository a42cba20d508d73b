import { InputError } from "../errors.js";
import { isBugs } from "./bugs-file.js";
import { parseInfinity, quote } from "./cells.js";
import { isPlainObject } from "./entries.js";

type Names = string | readonly string[];

/** How the data are read. `set` and `matrix` may also be spelled as the command's flags are: "K=3", "X=rain,temp". */
export interface DataSettings {
  /**
   * What a gap in a used column does: it is an error, its row is dropped, or it reaches the model as NaN.
   * @default "error", and "keep" for a BUGS program
   */
  missing?: "error" | "drop" | "keep";
  /** Columns to keep as text, though they look like numbers or hold NA. */
  text?: Names;
  /** Constants, as in `{ K: 3 }`. A comparison does not take them for different data. */
  set?: Readonly<Record<string, unknown>> | Names;
  /** Matrices to build from columns, as in `{ X: ["rain", "temp"] }`. */
  matrix?: Readonly<Record<string, Names>> | Names;
  /** The sheet of a workbook. @default the first that has cells */
  sheet?: string;
}

/** The same, checked and in one form. */
export interface DataOptions extends DataSettings {
  text?: string[];
  set?: Record<string, unknown>;
  matrix?: Record<string, string[]>;
}

export const DATA_SETTINGS = ["missing", "text", "set", "matrix", "sheet"] as const;

function listOf(given: unknown): string[] | undefined {
  const list: unknown[] = Array.isArray(given) ? given : [given];
  const isSound = list.every((each) => typeof each === "string" && each.trim() !== "");
  return isSound ? (list as string[]).map((each) => each.trim().normalize()) : undefined;
}

/** The value after `=`: a number, JSON, or a word. Anything else is more likely a slip than a text. */
function constantOf(text: string): unknown {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  try {
    return JSON.parse(/^(true|false)$/i.test(text) ? text.toLowerCase() : text);
  } catch {
    return parseInfinity(text) ?? (/^\p{L}[^()]*$/u.test(text) ? text : undefined);
  }
}

/** The pairs of an object, or of texts such as "K=3"; undefined if one has no name or no value. */
function pairsOf(given: unknown, parse: (text: string) => unknown): [string, unknown][] | undefined {
  const pairs = isPlainObject(given)
    ? Object.entries(given).filter(([, value]) => value !== undefined)
    : listOf(given)?.map((each): [string, unknown] => {
        const at = each.indexOf("=");
        return [each.slice(0, Math.max(0, at)).trim(), parse(each.slice(at + 1).trim())];
      });
  return pairs?.every(([name, value]) => name !== "" && value !== undefined && value !== null) ? pairs : undefined;
}

/** Takes the settings that concern the data out of a job's, and checks them. `nameOf` spells a key in a message. */
export function splitDataOptions<Input extends object>(
  input: Input,
  nameOf: (key: string) => string = JSON.stringify,
): { options: DataOptions; rest: Omit<Input, keyof DataSettings> } {
  const { missing, text, set, matrix, sheet, ...rest } = input as Input & Record<keyof DataSettings, unknown>;
  const refuse = (key: keyof DataSettings, form: string): never => {
    const given = (input as DataSettings)[key];
    const shown = JSON.stringify(Array.isArray(given) && given.length === 1 ? given[0] : given);
    throw new InputError(`${nameOf(key)} must be ${form}, but it is ${String(shown).slice(0, 80)}.`);
  };
  const byName = <T>(key: keyof DataSettings, pairs: [string, T][]): Record<string, T> => {
    const seen = new Set<string>();
    const twice = pairs.find(([name]) => seen.size === seen.add(name).size);
    if (twice) throw new InputError(`${nameOf(key)} gives ${quote(twice[0])} twice. Remove one.`);
    return Object.fromEntries(pairs.map(([name, value]) => [name.normalize(), value]));
  };
  const options: DataOptions = {};
  if (missing !== undefined) {
    const policy = (["error", "drop", "keep"] as const).find((each) => each === missing);
    options.missing = policy ?? refuse("missing", '"error", "drop" or "keep"');
  }
  if (text !== undefined) options.text = listOf(text) ?? refuse("text", "the names of columns");
  if (sheet !== undefined) {
    options.sheet = typeof sheet === "string" && sheet !== "" ? sheet : refuse("sheet", "the name of a sheet");
  }
  if (set !== undefined) {
    options.set = byName("set", pairsOf(set, constantOf) ?? refuse("set", "names with values, as in K=3 or w=[1,2]"));
  }
  if (matrix !== undefined) {
    const fail = (): never => refuse("matrix", "names with columns, as in X=rain,temp");
    const columnsOf = (given: unknown): string[] => {
      const columns = listOf(typeof given === "string" ? given.split(",") : given);
      return columns?.length ? columns : fail();
    };
    const pairs = pairsOf(matrix, String) ?? fail();
    options.matrix = byName(
      "matrix",
      pairs.map(([name, given]) => [name, columnsOf(given)]),
    );
  }
  return { options, rest };
}

/** The options for a model file. A BUGS program imputes what is missing, so its gaps are kept unless told otherwise. */
export function optionsFor(modelFile: string, given: DataOptions = {}): DataOptions {
  return isBugs(modelFile) ? { missing: "keep", ...given } : given;
}

/** Whether --text names a column, alone or in a list with commas. */
export function isKeptAsText(name: string, { text = [] }: DataOptions): boolean {
  return text.some((given) => given === name || given.split(",").some((part) => part.trim() === name));
}
