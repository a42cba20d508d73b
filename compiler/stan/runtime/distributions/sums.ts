// Sums of one term of a family over whole vectors. Each takes the term's arguments, whose sizes agree, and an array
// that it overwrites with the derivatives in the last, if they are wanted. That may be the last argument itself.
// If an element of the last is outside its domain, the sum is not finite.
import { take } from "../core/pool.js";
import * as plain from "../simd/plain.js";
import type { Numbers } from "./broadcast.js";

/** The key of the term that each family's function sums. */
export const SUMMED: Record<string, string> = {
  bernoulli_logit: "y alpha",
  binomial_logit: "y N alpha",
  poisson_log: "y alpha",
};

export function bernoulli_logit(y: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  return plain.bernoulliLogit(y, alpha, slopes);
}

export function binomial_logit(y: Numbers, trials: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  return plain.binomialLogit(y, trials, alpha, slopes);
}

export function poisson_log(y: Numbers, alpha: Float64Array, slopes?: Float64Array): number {
  return plain.poissonLog(y, alpha, slopes);
}

export function exp(x: Float64Array): Float64Array {
  const out = take(x.length);
  plain.exp(x, out);
  return out;
}
