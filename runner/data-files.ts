import { readFileSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { MAX_DATA_BYTES } from "../shared/data/limits.js";
import type { DataOptions } from "../shared/data/options.js";
import { readData } from "../shared/data/read.js";
import { codeOf, InputError } from "../shared/errors.js";
import type { Data } from "../shared/model/target.js";

/** The path of a data file, or the values themselves. */
export type DataSource = string | URL | object;

export function pathOf(file: string | URL): string {
  if (typeof file === "string" && !file.startsWith("file://")) return file;
  if (file instanceof URL && file.protocol !== "file:") throw new InputError(`${file}: only local files can be read.`);
  return fileURLToPath(file);
}

function readDataFile(path: string): Uint8Array {
  const tooLarge = (): InputError =>
    new InputError(
      `${path} is over the limit of ${MAX_DATA_BYTES / 2 ** 20} MiB for data. Keep only what the model uses.`,
    );
  try {
    const stats = statSync(path);
    if (stats.isDirectory() || stats.isCharacterDevice())
      throw new InputError(`${path} is not a file. Name a data file, such as a CSV table.`);
    if (stats.size > MAX_DATA_BYTES) throw tooLarge();
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (!["ENOENT", "ENOTDIR"].includes(codeOf(error))) {
      throw new InputError(`${path}: the data cannot be read (${(error as Error).message}).`);
    }
    const remedy = path.startsWith("s3://") ? "Download it first: the command reads local files." : "Check the path.";
    throw new InputError(`${path}: there is no such data file. ${remedy}`);
  }
}

/** Several objects are merged, so the rows of a table would only be reported as clashing. */
function refuseRows(sources: readonly DataSource[]): void {
  const namesOf = (source: DataSource): string =>
    typeof source === "object" && source !== null ? Object.keys(source).join() : "";
  const [first] = sources;
  const areRows =
    sources.length > 1 &&
    namesOf(first) !== "" &&
    Object.values(first).every((value) => typeof value !== "object") &&
    sources.every((source) => namesOf(source) === namesOf(first)) &&
    !sources.every((source) => isDeepStrictEqual(source, first));
  if (areRows) {
    throw new InputError(
      `"data" looks like the rows of a table. Pass its columns, as in { ${Object.keys(first)[0]}: [...] }.`,
    );
  }
}

/** Reads and merges data from files and objects. */
export async function loadData(
  sources: DataSource | readonly DataSource[] = [],
  options: DataOptions = {},
): Promise<Data> {
  const list: readonly DataSource[] = Array.isArray(sources) ? sources : [sources];
  refuseRows(list);
  return readData(
    list.map((source, index) => {
      if (typeof source !== "string" && !(source instanceof URL))
        return { name: list.length > 1 ? `data[${index}]` : "data", value: source };
      const name = pathOf(source);
      return { name, bytes: readDataFile(name) };
    }),
    options,
  );
}
