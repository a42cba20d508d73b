// Sums of one term of a family over whole vectors. Each takes the term's arguments, whose sizes agree, and an array
// that it overwrites with the derivatives in the last, if they are wanted. That may be the last argument itself.
// If an element of the last is outside its domain, the sum is not finite.
import type { Family } from "../../../../shared/model/families/family.js";
import { take } from "../core/pool.js";
import type { Numbers } from "../core/values.js";
import { type Likelihood, MOST_NUMBERS } from "../simd/memory.js";
import * as plain from "../simd/plain.js";
import * as wide from "../simd/wide.js";
import * as families from "./families.js";

/** The key of the term that each family's function sums. */
export const SUMMED: Record<string, string> = {
  bernoulli: "y theta",
  bernoulli_logit: "y alpha",
  binomial: "y N theta",
  binomial_logit: "y N alpha",
  poisson: "y lambda",
  poisson_log: "y alpha",
};

/** From this length on, SIMD repays its call and its copies: see bench/simd.ts. */
const LEAST_LENGTH = 4;
/** JavaScript's own logarithm is nearly as fast. */
const LEAST_LOGARITHMS = 64;

/** The two ways round differently, so nothing but the size may choose between them. */
function isWide(length: number, least = LEAST_LENGTH): boolean {
  return length >= least && length <= MOST_NUMBERS;
}

function withTrials(name: Likelihood, family: Family): plain.Likelihood {
  const byRows = plain.likelihood(family, SUMMED[name]);
  return (y, trials, x, slopes) =>
    isWide(x.length) ? wide.likelihood(name, y, trials, x, slopes) : byRows(y, trials, x, slopes);
}

function withoutTrials(name: Likelihood, family: Family) {
  const sum = withTrials(name, family);
  return (y: Numbers, x: Float64Array, slopes?: Float64Array): number => sum(y, undefined, x, slopes);
}

// The marks let a bundle leave out the families that its model does not use.
export const bernoulli = /* @__PURE__ */ withoutTrials("bernoulli", families.bernoulli);
export const bernoulli_logit = /* @__PURE__ */ withoutTrials("bernoulli_logit", families.bernoulli_logit);
export const binomial = /* @__PURE__ */ withTrials("binomial", families.binomial);
export const binomial_logit = /* @__PURE__ */ withTrials("binomial_logit", families.binomial_logit);
export const poisson = /* @__PURE__ */ withoutTrials("poisson", families.poisson);
export const poisson_log = /* @__PURE__ */ withoutTrials("poisson_log", families.poisson_log);

/** The exponential of each element, in an array from the pool. */
export function exp(x: Float64Array): Float64Array {
  const out = take(x.length);
  if (isWide(x.length)) wide.map("exps", x, out);
  else plain.exp(x, out);
  return out;
}

/** The logarithm of each element, in an array from the pool. */
export function log(x: Float64Array): Float64Array {
  const out = take(x.length);
  if (isWide(x.length, LEAST_LOGARITHMS)) wide.map("logs", x, out);
  else plain.log(x, out);
  return out;
}
