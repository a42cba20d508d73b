import type { Warning } from "../../errors.js";
import { formatCount } from "../../format.js";

/** For a likelihood that had one value at all of these points. −∞ counts as a value, so a cut-off prior has two. */
export function constantLikelihoodWarning(points: number): Warning {
  return {
    code: "constant-likelihood",
    message:
      `The likelihood was the same at all ${formatCount(points)} points tried, so the result is the prior. If the data ` +
      "should matter, check that the model reads them, that its loops run, and that it uses the parameters.",
  };
}
