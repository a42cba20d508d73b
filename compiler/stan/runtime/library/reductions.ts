// Functions from containers to numbers.
import { logSumExp } from "../../../../shared/math/special.js";
import * as statistics from "../../../../shared/math/statistics.js";
import { fail } from "../core/frame.js";
import { element } from "../core/indexing.js";
import { flatten, Matrix, numbers, sameSize, tabulate, type Value } from "../core/values.js";

export function size(value: Value): number {
  return typeof value === "number" ? 1 : value instanceof Matrix ? value.values.length : value.length;
}

export function num_elements(value: Value): number {
  return flatten(value).length;
}

export function sum(value: Value): number {
  return statistics.sum(flatten(value));
}

export function prod(value: Value): number {
  return flatten(value).reduce((product, x) => product * x, 1);
}

export function log_sum_exp(value: Value): number {
  return logSumExp(flatten(value));
}

/** The same for a vector. Writes each term's share of the sum into `shares`, if that is given. */
export function logSumExpWithShares(terms: Float64Array, shares?: Float64Array): number {
  let largest = -Infinity;
  let leader = 0;
  for (let i = 0; i < terms.length; i++) {
    if (terms[i] <= largest) continue;
    largest = Math.max(largest, terms[i]);
    leader = i;
  }
  if (!Number.isFinite(largest)) {
    shares?.fill(0);
    return largest;
  }
  let total = 0;
  for (let i = 0; i < terms.length; i++) {
    const share = i === leader ? 1 : Math.exp(terms[i] - largest);
    if (shares) shares[i] = share;
    total += share;
  }
  if (shares) for (let i = 0, scale = 1 / total; i < terms.length; i++) shares[i] *= scale;
  return largest + Math.log(total);
}

export function min(value: Value): number {
  let least = Infinity;
  for (const x of flatten(value)) least = Math.min(least, x);
  return least;
}

export function max(value: Value): number {
  let greatest = -Infinity;
  for (const x of flatten(value)) greatest = Math.max(greatest, x);
  return greatest;
}

function nonEmpty(value: Value): Float64Array {
  const all = flatten(value);
  return all.length > 0 ? all : fail("a mean, variance or quantile is asked of no values");
}

export function mean(value: Value): number {
  return statistics.mean(nonEmpty(value));
}

export function variance(value: Value): number {
  const all = nonEmpty(value);
  return (statistics.variance(all) * all.length) / Math.max(1, all.length - 1);
}

export function sd(value: Value): number {
  return Math.sqrt(variance(value));
}

/** R's default, type 7. */
export function quantile(value: Float64Array, p: number | Float64Array): number | Float64Array {
  const ascending = statistics.sorted(nonEmpty(value));
  const at = (probability: number): number => {
    if (!(probability >= 0 && probability <= 1)) fail(`quantile: the probability is ${probability}`);
    const position = probability * (ascending.length - 1);
    const below = ascending[Math.floor(position)];
    return below + (position % 1) * (ascending[Math.ceil(position)] - below);
  };
  return typeof p === "number" ? at(p) : tabulate(p.length, (i) => at(p[i]));
}

export function rank(value: Float64Array, index: number): number {
  const pivot = element(value, index);
  return value.reduce((count, x) => count + Number(x < pivot), 0);
}

export function dot_product(a: Float64Array, b: Float64Array): number {
  sameSize("the two vectors", a.length, b.length);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function dot_self(a: Float64Array): number {
  return dot_product(a, a);
}

export function norm1(a: Float64Array): number {
  return a.reduce((total, x) => total + Math.abs(x), 0);
}

export function norm2(a: Float64Array): number {
  return Math.sqrt(dot_self(a));
}

export function squared_distance(first: Value, second: Value): number {
  const [a, b] = [flatten(first), flatten(second)];
  sameSize("the two vectors", a.length, b.length);
  return dot_self(tabulate(a.length, (i) => a[i] - b[i]));
}

export function distance(a: Value, b: Value): number {
  return Math.sqrt(squared_distance(a, b));
}

/** log Σ share · exp(density), summed over the observations if there are several. */
export function log_mix(shares: Float64Array, densities: Float64Array | Float64Array[]): number {
  if (Array.isArray(densities)) return sum(tabulate(densities.length, (n) => log_mix(shares, densities[n])));
  sameSize("the shares and the densities", shares.length, densities.length);
  return logSumExp(tabulate(shares.length, (k) => Math.log(shares[k]) + densities[k]));
}

/** The generator passes the number of dimensions, which an empty array does not show. */
export function dims(value: Value, depth: number): Float64Array {
  const sizes = (part: Value | undefined): number[] => {
    if (part === undefined || typeof part === "number") return [];
    return part instanceof Matrix ? [part.rows, part.cols] : [part.length, ...sizes(part[0])];
  };
  return numbers(...sizes(value), ...Array(depth).fill(0)).subarray(0, depth);
}
