import type { Warning } from "../../errors.js";
import type { Random } from "../../math/random.js";
import type { Density, Target } from "../../model/target.js";
import { constantLikelihoodWarnings } from "./constant-likelihood.js";
import { edgeWarnings } from "./edge-warnings.js";
import { lostMassWarnings } from "./lost-mass.js";
import { transformLimitWarnings } from "./transform-limits.js";
import { valueAtLimitWarnings } from "./value-at-limit.js";

export interface CheckPlan {
  /** Equally weighted draws of the posterior, in the sampler's coordinates. */
  draws: Float64Array[];
  /** False if the likelihood is already known to vary. */
  mayBeConstant: boolean;
}

/**
 * Looks for signs that the posterior is another than the one that the model's author meant: places where the limits of
 * doubles change it, and a likelihood that does nothing. The likelihood is evaluated through `density` alone: about 250
 * times for most models, and at most about 3,300. The same arguments give the same calls in the same order, so
 * `density` may throw to pause, and answer from a record when the check is run again.
 */
export function checkPosterior(
  target: Target,
  density: (x: Float64Array) => Density,
  { draws, mayBeConstant }: CheckPlan,
  random: Random,
): Warning[] {
  return [
    ...(mayBeConstant ? constantLikelihoodWarnings(target, density, draws, random) : []),
    ...edgeWarnings(target, density, draws, random),
    ...valueAtLimitWarnings(target, density, draws, random),
    ...transformLimitWarnings(target, density, draws),
    ...lostMassWarnings(target, random),
  ];
}
