// The formulas of distributions over vectors and categories that Stan programs and TypeScript models both use.
import { digammaDifference } from "../../math/digamma.js";
import { timesLog } from "../../math/log-scale.js";
import type { Random } from "../../math/random.js";
import { logBeta, logGamma, logGammaPeak } from "../../math/special.js";

/** An index from 0. Chances that sum to a hair under 1 leave a gap, from which it draws again. */
export function drawCategory(random: Random, chances: ArrayLike<number>): number {
  for (;;) {
    let rest = random.uniform();
    for (let k = 0; k < chances.length; k++) {
      rest -= chances[k];
      if (rest < 0) return k;
    }
  }
}

function totalOf(alpha: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < alpha.length; k++) total += alpha[k];
  return total;
}

function logDirichletOnEdge(theta: ArrayLike<number>, alpha: ArrayLike<number>): number {
  let total = logGamma(totalOf(alpha));
  for (let k = 0; k < alpha.length; k++) total += timesLog(alpha[k] - 1, theta[k]) - logGamma(alpha[k]);
  return total;
}

/** Written about the mean, so that large concentrations do not cancel. */
export function logDirichlet(theta: ArrayLike<number>, alpha: ArrayLike<number>): number {
  const total = totalOf(alpha);
  let peak = -logGammaPeak(total);
  let fall = 0;
  for (let k = 0; k < alpha.length; k++) {
    if (theta[k] === 0) return logDirichletOnEdge(theta, alpha);
    const logTheta = Math.log(theta[k]);
    peak += logGammaPeak(alpha[k]) - logTheta;
    fall += alpha[k] * (logTheta - Math.log(alpha[k] / total));
  }
  return peak + Math.min(0, fall);
}

/** Adds `weight` times the derivatives of `logDirichlet` to those adjoints that are given. */
export function addDirichletSlopes(
  theta: Float64Array,
  alpha: Float64Array,
  weight: number,
  dTheta?: Float64Array,
  dAlpha?: Float64Array,
): void {
  const total = totalOf(alpha);
  for (let k = 0; k < alpha.length; k++) {
    if (dTheta && alpha[k] !== 1) dTheta[k] += (weight * (alpha[k] - 1)) / theta[k];
    if (dAlpha) dAlpha[k] += weight * (Math.log(theta[k]) + digammaDifference(alpha[k], total - alpha[k]));
  }
}

/** The log of the constant of the LKJ density of a correlation matrix. */
export function logLkjConstant(size: number, eta: number): number {
  let total = 0;
  for (let k = 1; k < size; k++) total -= k * logBeta(0.5, eta + (k - 1) / 2);
  return total;
}

/**
 * Overwrites `offset` with L⁻¹ offset, for a Cholesky factor L stored by rows. Returns its squared length, which is the
 * squared Mahalanobis distance.
 */
export function whiten(lower: Float64Array, size: number, offset: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < size; i++) {
    let rest = offset[i];
    for (let j = 0; j < i; j++) rest -= lower[i * size + j] * offset[j];
    offset[i] = rest / lower[i * size + i];
    squares += offset[i] * offset[i];
  }
  return squares;
}
