// The checks try points where the sampler may never go. A model that fails at one must not end the run for that, so
// such a point counts as outside the prior.

import { ModelError } from "../../errors.js";
import type { Density, Target } from "../../model/target.js";

export function evaluateOrZero(target: Target, x: Float64Array, density: Density): void {
  try {
    target.evaluate(x, density);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    density.logPrior = -Infinity;
    density.potential = Infinity;
  }
}

export function logPriorOrZero(target: Target, x: Float64Array): number {
  try {
    return target.logPrior(x);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    return -Infinity;
  }
}
