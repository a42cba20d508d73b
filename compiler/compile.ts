import { bundlingError, bundlingOptions, type CompiledModel, compiledModel, type Translation } from "./bundling.js";
import { buildSync } from "./esbuild.js";
import { checkModelFile, isStan } from "./model-file.js";

export type { CompiledModel };

/**
 * Bundles a model file. It is synchronous because a CDK construct cannot wait. The caller supplies the Stan front end,
 * which only a Stan program needs.
 */
export function compileWith(path: string, compileStan?: (path: string) => Translation): CompiledModel {
  checkModelFile(path);
  const translation = isStan(path) ? compileStan?.(path) : undefined;
  try {
    return compiledModel(path, buildSync(bundlingOptions(path, translation)), translation);
  } catch (error) {
    throw bundlingError(path, error);
  }
}

/** Bundles a TypeScript, JavaScript or Stan model. The Stan front end is large, so it is loaded only when needed. */
export async function compileModel(path: string): Promise<CompiledModel> {
  return compileWith(path, isStan(path) ? (await import("./stan/compile.js")).compileStan : undefined);
}
