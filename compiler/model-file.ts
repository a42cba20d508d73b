import { statSync } from "node:fs";
import { extname } from "node:path";
import { isBugs } from "../shared/data/bugs-file.js";
import { codeOf, InputError } from "../shared/errors.js";

/** Matches a path that looks like a model's, to tell it from a run's folder or a data file. */
export const MODEL_FILE = /\.([cm]?[jt]s|stan|bugs?|jags)$/i;
const SCRIPT_EXTENSIONS = [".ts", ".mts", ".js", ".mjs", ".cjs"];

export function isStan(path: string): boolean {
  return extname(path).toLowerCase() === ".stan";
}

export function checkModelFile(path: string): void {
  let isFile: boolean;
  try {
    isFile = statSync(path).isFile();
  } catch (error) {
    const missing = ["ENOENT", "ENOTDIR"].includes(codeOf(error));
    throw new InputError(
      missing
        ? `${path}: there is no such model file. Check the path, or write a first model with \`nrst init\`.`
        : `${path}: the model cannot be read (${(error as Error).message}).`,
    );
  }
  if (!isFile) throw new InputError(`${path} is not a file. Name the model's own file.`);
  if (!SCRIPT_EXTENSIONS.includes(extname(path)) && !isStan(path) && !isBugs(path)) {
    throw new InputError(
      `${path}: a model is a .ts, .js, .mjs, .stan, .bug, .bugs or .jags file. Data files go after --data.`,
    );
  }
}
