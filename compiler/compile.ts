import { isBugs } from "../shared/data/bugs-file.js";
import { bundlingError, bundlingOptions, type CompiledModel, compiledModel, type Translation } from "./bundling.js";
import { buildSync } from "./esbuild.js";
import { checkModelFile, isStan } from "./model-file.js";

export type { CompiledModel };

/**
 * Bundles a model file. It is synchronous because a CDK construct cannot wait. The caller supplies the front end
 * that a Stan or BUGS program needs.
 */
export function compileWith(path: string, translate?: (path: string) => Translation): CompiledModel {
  checkModelFile(path);
  const translation = isStan(path) || isBugs(path) ? translate?.(path) : undefined;
  try {
    return compiledModel(path, buildSync(bundlingOptions(path, translation)), translation);
  } catch (error) {
    throw bundlingError(path, error);
  }
}

/** Bundles a TypeScript, JavaScript, Stan or BUGS model. The front ends are large, so each is loaded only when needed. */
export async function compileModel(path: string): Promise<CompiledModel> {
  if (isBugs(path)) return compileWith(path, (await import("./bugs/compile.js")).compileBugs);
  return compileWith(path, isStan(path) ? (await import("./stan/compile.js")).compileStan : undefined);
}
