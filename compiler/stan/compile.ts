import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { generateModule } from "./module.js";
import { readProgram } from "./syntax/read-program.js";
import { readSources } from "./syntax/sources.js";

export interface StanModule {
  /** An ES module whose default export is a Model. It holds no absolute path. */
  source: string;
  /** The folder that its imports of the runtime are relative to. */
  resolveDir: string;
  /** The absolute paths read: the program, then what it includes. */
  files: string[];
}

/** Translates a Stan program to JavaScript. Throws an InputError with Stan's own message, or naming what we lack. */
export function compileStan(path: string): StanModule {
  const sources = readSources(path);
  const source = generateModule(readProgram(sources), sources.name);
  return { source, resolveDir: dirname(fileURLToPath(import.meta.url)), files: sources.files };
}
