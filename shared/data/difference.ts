import { isDeepStrictEqual } from "node:util";
import { quote } from "./cells.js";
import { contentOf, dataNames, dataNotes, type Entries, faultOf, type Note } from "./entries.js";
import { missingOf } from "./gaps.js";
import { labelsIn } from "./levels.js";

const MOST_LISTED = 4;
/** The characters of a value that a message shows. */
const LONGEST_VALUE = 40;

/** A name as one set of data has it. `entry` is undefined if they lack it. */
interface Side extends Note {
  entry: unknown;
}

/** The flag that made an entry, as it would be typed. */
function flagOf(name: string, { entry, madeBy, columns }: Side): string | undefined {
  if (!madeBy) return undefined;
  const value = columns?.join(",") ?? (typeof entry === "object" ? JSON.stringify(entry) : String(entry));
  return `--${madeBy} ${name}=${value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value}`;
}

/** The options that differ, as far as they have left a trace in this name. */
function otherOption(name: string, stored: Side, asked: Side): string | undefined {
  const [was, is] = [flagOf(name, stored), flagOf(name, asked)];
  if (was !== is) return was && is ? `with ${was}, not ${is}` : was ? `with ${was}` : `without ${is}`;
  const [wasMissing, isMissing] = [missingOf(stored.entry), missingOf(asked.entry)];
  if (wasMissing && isMissing && wasMissing !== isMissing) return `with --missing ${wasMissing}, not ${isMissing}`;
  const contents = [stored, asked].map(({ entry }) => contentOf(entry));
  if (contents.includes(undefined)) return undefined;
  const [wasText, isText] = contents.map((content) => labelsIn(content).size > 0);
  if (wasText === isText) return undefined;
  return `with ${quote(name)} read as ${wasText ? "text, not as numbers" : "numbers, not as text"} (--text)`;
}

function otherValues(name: string, stored: Side, asked: Side): string {
  if (stored.entry === undefined) return `no ${quote(name)}`;
  return asked.entry === undefined ? `${quote(name)} as well` : `other values of ${quote(name)}`;
}

function listed(parts: Set<string>, separator: string): string {
  const shown = [...parts].slice(0, MOST_LISTED);
  return [...shown, ...(parts.size > MOST_LISTED ? [`and ${parts.size - MOST_LISTED} more`] : [])].join(separator);
}

/** How a stored run's data differ from those now given, to follow "a run": by the options, in the files, or both. */
export function dataDifference(stored: Entries, asked: Entries): string | undefined {
  const sets = [stored, asked].map((data) => ({ data, notes: dataNotes(data) }));
  const [options, values] = [new Set<string>(), new Set<string>()];
  for (const name of new Set([...dataNames(stored), ...dataNames(asked)])) {
    const [was, is] = sets.map(
      ({ data, notes }): Side => ({ ...notes.get(name), entry: Object.hasOwn(data, name) ? data[name] : undefined }),
    );
    // A fault's words name a file and a line, which are no part of the data.
    const [before, after] = [was, is].map(({ entry }) => [faultOf(entry) === undefined, contentOf(entry)]);
    if (isDeepStrictEqual(before, after)) continue;
    const option = otherOption(name, was, is);
    if (option) options.add(option);
    else values.add(otherValues(name, was, is));
  }
  const inFiles = values.size > 0 ? [`on other data (it has ${listed(values, ", ")})`] : [];
  return [...inFiles, ...(options.size > 0 ? [listed(options, "; ")] : [])].join(", and ") || undefined;
}
