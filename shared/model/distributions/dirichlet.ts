import type { Random } from "../../math/random.js";
import { log1pExp } from "../../math/special.js";
import { drawLogitBeta, logLogitBeta } from "../families/bounded.js";
import { logDirichlet } from "../families/vectors.js";
import { isSimplex } from "./discrete.js";
import {
  type Distribution,
  inside,
  type LogDensityAccumulator,
  Multivariate,
  SMALLEST,
  sampleEntries,
} from "./distribution.js";
import { finite, illegal, impossible, isList, requirePoint } from "./faults.js";

/** Entry k is the sum of values[k…], added from the end so that a small tail is not lost. */
export function tailSums(values: ArrayLike<number>): number[] {
  const sums = Array.from(values);
  for (let k = sums.length - 2; k >= 0; k--) sums[k] += sums[k + 1];
  return sums;
}

/** Coordinate k is the logit of the share that entry k breaks off the rest of a stick: independent betas. */
class Dirichlet extends Multivariate {
  declare readonly alpha: ArrayLike<number>;
  constructor(alpha: ArrayLike<number>) {
    super();
    this.alpha = alpha;
  }
  get size(): number {
    return this.alpha.length;
  }
  get dimension(): number {
    return this.alpha.length - 1;
  }
  logDensity(x: ArrayLike<number>): number {
    const alpha = this.alpha;
    requirePoint("dirichlet", x, alpha.length);
    if (!isSimplex(x)) return impossible("dirichlet", x[0]);
    return finite(logDirichlet(x, alpha), "dirichlet", x[0]);
  }
  sample(random: Random): number[] {
    return sampleEntries(this, random);
  }
  sampleCoordinates(random: Random): number[] {
    return tailSums(this.alpha)
      .slice(1)
      .map((rest, k) => drawLogitBeta(random, this.alpha[k], rest));
  }
  constrain(x: ArrayLike<number>, offset: number, value: number[], accumulator: LogDensityAccumulator): void {
    const rests = tailSums(this.alpha);
    const last = this.dimension;
    let logStick = 0;
    for (let k = 0; k < last; k++) {
      const logShare = -log1pExp(-x[offset + k]);
      const logRest = -log1pExp(x[offset + k]);
      accumulator.logDensity += logLogitBeta(this.alpha[k], rests[k + 1], logShare, logRest);
      value[k] = inside(Math.max(Math.exp(logStick + logShare), SMALLEST), 0, 1);
      logStick += logRest;
    }
    value[last] = inside(Math.max(Math.exp(logStick), SMALLEST), 0, 1);
  }
}

function allPositive(values: ArrayLike<number>): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] >= 0)) return false;
  return values.length > 0;
}

/** The Dirichlet distribution of an array of positive numbers that sum to 1. */
export function dirichlet(alpha: ArrayLike<number>): Distribution<number[]> {
  if (!(isList(alpha) && allPositive(alpha))) illegal("dirichlet", "an array of positive concentrations", alpha);
  return new Dirichlet(alpha);
}
