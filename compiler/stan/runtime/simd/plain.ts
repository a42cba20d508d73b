// The kernels in plain JavaScript. They serve sizes too small to repay a call to WebAssembly, and the tests hold the
// SIMD kernels to them.
import { binomial_logit, poisson_log } from "../../../../shared/model/families/table.js";
import { type Numbers, numberAt } from "../distributions/broadcast.js";

/** A factor is at most 2, so a product of this many cannot overflow. */
const FACTORS = 512;

/**
 * Takes one logarithm for a running product of the factors 1 + odds. The product is held less 1, so that a sum of tiny
 * terms keeps its digits.
 */
export function bernoulliLogit(y: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  let total = 0;
  for (let start = 0; start < alpha.length; start += FACTORS) {
    let excess = 0;
    for (let i = start, end = Math.min(start + FACTORS, alpha.length); i < end; i++) {
      const sign = 2 * numberAt(y, i) - 1;
      const margin = sign * alpha[i];
      const odds = Math.exp(-Math.abs(margin));
      const isWrong = Number(margin < 0);
      total += Math.min(margin, 0);
      excess = excess * (1 + odds) + odds;
      if (slopes) slopes[i] = (sign * (isWrong + (1 - isWrong) * odds)) / (1 + odds);
    }
    total -= Math.log1p(excess);
  }
  return total;
}

export function binomialLogit(y: Numbers, trials: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  const term = binomial_logit.terms["y N alpha"];
  const slope = binomial_logit.slopes["y N alpha"].alpha;
  let total = 0;
  for (let i = 0; i < alpha.length; i++) {
    const [successes, size, logOdds] = [numberAt(y, i), numberAt(trials, i), alpha[i]];
    total += term(successes, size, logOdds);
    if (slopes) slopes[i] = slope(successes, size, logOdds);
  }
  return total;
}

export function poissonLog(y: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  const term = poisson_log.terms["y alpha"];
  const slope = poisson_log.slopes["y alpha"].alpha;
  let total = 0;
  for (let i = 0; i < alpha.length; i++) {
    const count = numberAt(y, i);
    const logRate = alpha[i];
    total += term(count, logRate);
    if (slopes) slopes[i] = slope(count, logRate);
  }
  return total;
}

export function exp(x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < x.length; i++) out[i] = Math.exp(x[i]);
}

/** Adds Aᵀ v to `into`, for A stored by rows. */
export function addTransposedTimes(a: Float64Array, v: Float64Array, into: Float64Array): void {
  const width = into.length;
  for (let j = 0; j < width; j++) {
    let total = 0;
    for (let i = 0; i < v.length; i++) total += a[i * width + j] * v[i];
    into[j] += total;
  }
}
