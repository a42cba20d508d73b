import { dataNames, dataValue, type Entries } from "../../../shared/data/entries.js";
import type { DataOptions } from "../../../shared/data/options.js";
import { readData } from "../../../shared/data/read.js";

export const file = (contents: string | Uint8Array, name = "dir/a.txt") => ({ name, bytes: Buffer.from(contents) });

export const valuesOf = (data: Entries) =>
  Object.fromEntries(dataNames(data).map((name) => [name, dataValue(data, name)]));

/** Reads a file and uses every name in it. */
export const use = async (contents: string | Uint8Array, options?: DataOptions, name?: string) =>
  valuesOf(await readData([file(contents, name)], options));
