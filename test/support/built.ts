// Vitest's loader would double the time of sampling. So tests import the product, and the models that they sample, as
// built files, which Node loads by itself.
import { dirname, join, posix, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MODEL_FOLDERS = ["bench/problems", "examples", "examples/paper"];
export const MODELS_BUILT = join(ROOT, ".cache/built-models");
const PRODUCT = "(index\\.js|(shared|compiler|runner|report|cli)/)";

/** Matches the path of any built file. */
export const BUILT_FILE = new RegExp(`/dist/${PRODUCT}|/\\.cache/built-models/`);

/** The built file that stands for an import, if there is one. */
export function builtFileOf(path: string, importer: string | undefined): string | undefined {
  if (path === "nrst") return join(ROOT, "dist/index.js");
  if (!importer || !path.startsWith(".") || !path.endsWith(".js")) return undefined;
  const file = relative(ROOT, resolve(dirname(importer), path)).replaceAll(sep, "/");
  if (MODEL_FOLDERS.includes(posix.dirname(file))) return join(MODELS_BUILT, file);
  return new RegExp(`^${PRODUCT}`).test(file) ? join(ROOT, "dist", file) : undefined;
}
