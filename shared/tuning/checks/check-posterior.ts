import type { Warning } from "../../errors.js";
import type { Random } from "../../math/random.js";
import type { Density, Target } from "../../model/target.js";
import { edgeWarnings } from "./edge-warnings.js";
import { lostMassWarnings } from "./lost-mass.js";
import { valueAtLimitWarnings } from "./value-at-limit.js";

/**
 * Looks for places where the limits of doubles make the posterior another than the one that the model describes.
 * `draws` are some hundred equally weighted posterior draws, in the sampler's coordinates. The likelihood is evaluated
 * through `density` alone: about 250 times for most models, and never more than 2,000. The same arguments give the same
 * calls in the same order, so `density` may throw to pause, and answer from a record when the check is run again.
 */
export function checkPosterior(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  random: Random,
): Warning[] {
  if (draws.length === 0) return [];
  return [
    ...edgeWarnings(target, density, draws, random),
    ...valueAtLimitWarnings(target, density, draws, random),
    ...lostMassWarnings(target, random),
  ];
}
