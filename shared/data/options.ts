/** How the data are read. */
export interface DataOptions {
  /** What a gap in a used column does: it is an error, or reaches the model as NaN. */
  missing?: "error" | "keep";
}

/** The options for a model file. A BUGS program imputes what is missing, so its gaps are kept unless told otherwise. */
export function optionsFor(modelFile: string, given: DataOptions = {}): DataOptions {
  return /\.(bugs?|jags)$/i.test(modelFile) ? { missing: "keep", ...given } : given;
}
