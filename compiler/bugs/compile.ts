import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../shared/errors.js";
import type { Translation } from "../bundling.js";
import { readText } from "../stan/syntax/sources.js";
import { checkProgram } from "./check.js";
import { parseProgram } from "./syntax/parse.js";
import type { Program } from "./syntax/tree.js";

/** Throws an InputError that names the line of a mistake. */
export function readProgram(name: string, text: string): Program {
  try {
    const program = parseProgram(name, text);
    checkProgram(program);
    return program;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${name} has an expression that is too long or too deeply nested. Split it, or use sum().`);
  }
}

/** A module whose default export is the BUGS program as a Model. */
export function compileBugs(path: string): Translation {
  const program = readProgram(basename(path), readText(path));
  const source = `import { bugsModel } from "./model.js";\nexport default bugsModel(${JSON.stringify(program)});`;
  return { source, resolveDir: dirname(fileURLToPath(import.meta.url)), files: [resolve(path)] };
}
