import { isDeepStrictEqual } from "node:util";
import { InputError } from "../errors.js";
import { quote } from "./cells.js";
import { decode } from "./decode.js";
import { dataNames, dataTables, type Entries, TABLES } from "./entries.js";
import { parseJson } from "./json.js";
import { MAX_DATA_BYTES, MAX_NAMES, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";
import { readValues } from "./values.js";

/** A file's bytes or a program's object, with the name that messages call it by. */
export type DataSource = { name: string; bytes: Uint8Array } | { name: string; value: unknown };

/** After any comments: `N <-`, `list(`, `structure(` or a heading such as `x[]` or `Y[,1]`. */
function isInRSyntax(text: string): boolean {
  const start = text
    .slice(0, 2 ** 16)
    .replace(/^[ \t]*#.*/gm, "")
    .trimStart();
  return /^(([\p{L}\d._]+|["'`].{1,200}?["'`])\s*<-|(list|structure)\s*\(\s*[\w."`]+\s*[=(]|[\w.]+\[[ \d,]*\](?<!\[\d+\])\s)/u.test(
    start,
  );
}

async function readSource(source: DataSource, options: DataOptions): Promise<Entries> {
  const { name } = source;
  if (!("bytes" in source)) return readValues(name, source.value, options);
  const decoded = await decode(name, source.bytes);
  const start = decoded.text.trimStart().slice(0, 200);
  if (start === "") throw new InputError(`${name} is empty. Give a file with data, as JSON, CSV or TSV.`);
  if (/\.json$/i.test(name) || /^(\{\s*["}]|\[\s*[[{])/.test(start))
    return readValues(name, parseJson(name, decoded.text), options);
  if (isInRSyntax(decoded.text) || (/\.(r|rdump)$/i.test(name) && /^[^#\n]*(=|<-)/m.test(decoded.text))) {
    const { values, tables } = (await import("./r/read.js")).readR(name, decoded.text);
    return { ...readValues(name, Object.fromEntries(values), options), [TABLES]: tables };
  }
  // Loaded only now, so that a run with JSON or no data starts without the CSV parser.
  const { readTable } = await import("./table.js");
  return readTable(name, decoded, options);
}

/** Reads JSON, tables and the formats of R and WinBUGS, and merges them. A name may repeat only with the same value. */
export async function readData(sources: readonly DataSource[], options: DataOptions = {}): Promise<Entries> {
  let bytes = 0;
  for (const source of sources) {
    bytes += "bytes" in source ? source.bytes.length : 0;
    if (bytes > MAX_DATA_BYTES) throw pastLimit(source.name, MAX_DATA_BYTES / 2 ** 20, "MiB");
  }
  const merged = new Map<string, unknown>();
  const origins = new Map<string, string>();
  const tables = [];
  for (const source of sources) {
    const entries = await readSource(source, options);
    tables.push(...dataTables(entries));
    for (const name of dataNames(entries)) {
      if (merged.has(name) && !isDeepStrictEqual(merged.get(name), entries[name])) {
        const both = `${origins.get(name)} and ${source.name} both give ${quote(name)}`;
        throw new InputError(`${both}, with different values. Rename it or remove it in one of them.`);
      }
      merged.set(name, entries[name]);
      if (origins.set(name, source.name).size > MAX_NAMES) throw pastLimit(source.name, MAX_NAMES, "names");
    }
  }
  if (tables.length > 0) merged.set(TABLES, tables);
  return Object.fromEntries(merged);
}
