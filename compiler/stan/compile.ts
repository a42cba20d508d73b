import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Translation } from "../bundling.js";
import { generateModule } from "./module.js";
import { readProgram } from "./syntax/read-program.js";
import { readSources } from "./syntax/sources.js";

/** Translates a Stan program to JavaScript. Throws an InputError with Stan's own message, or naming what we lack. */
export function compileStan(path: string): Translation {
  const sources = readSources(path);
  const source = generateModule(readProgram(sources), sources.name);
  return { source, resolveDir: dirname(fileURLToPath(import.meta.url)), files: sources.files };
}
