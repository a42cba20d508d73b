import type { Warning } from "../../errors.js";
import type { Random } from "../../math/random.js";
import type { Density, Target } from "../../model/target.js";

/** Enough to meet a region of 1 in 300 of the prior 96% of the time, where no search has looked further. */
const PRIOR_DRAWS = 1000;

/**
 * Warns if the likelihood has one value at the posterior's draws and at fresh ones of the prior. −∞ counts as a value,
 * so a likelihood that only cuts the prior off has two. Most models show a second value at once.
 */
export function constantLikelihoodWarnings(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  random: Random,
): Warning[] {
  // The potential of such a target holds the model's own prior too. It tells by itself whether it uses its data.
  if (target.prior === "stand-in") return [];
  const { potential } = density(draws[0]);
  const differs = (x: Float64Array): boolean => {
    const there = density(x);
    return there.logPrior > -Infinity && there.potential !== potential;
  };
  if (draws.slice(1).some(differs)) return [];
  const x = new Float64Array(target.coordinates.length);
  for (let k = 0; k < PRIOR_DRAWS; k++) {
    target.drawPrior(random, x);
    if (differs(x)) return [];
  }
  const message =
    `The log likelihood was ${Number((-potential).toPrecision(6))} at every point tried, so the result is the prior. If the data ` +
    "should matter, check that the model reads them, that its loops run, and that it uses the parameters.";
  return [{ code: "constant-likelihood", message }];
}
