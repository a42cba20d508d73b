// The kernels in plain JavaScript. They serve the sizes that do not repay a call to WebAssembly, and the tests hold the
// SIMD kernels to them.
import type { Family } from "../../../../shared/model/families/family.js";
import type { Matrix } from "../core/values.js";
import { type Numbers, numberAt } from "../core/values.js";

export type Likelihood = (y: Numbers, trials: Numbers | undefined, x: Float64Array, slopes?: Float64Array) => number;

/** Sums a term of a family whose arguments are y, perhaps the number of trials, and one real parameter. */
export function likelihood(family: Family, key: string): Likelihood {
  const parameter = key.slice(key.lastIndexOf(" ") + 1);
  const { min, max } = family.domains[parameter];
  const term = family.terms[key];
  const slope = family.slopes[key][parameter];
  return (y, trials, x, slopes) => {
    let total = 0;
    for (let i = 0; i < x.length; i++) {
      const count = numberAt(y, i);
      const value = x[i];
      if (!(value >= min && value <= max)) return Number.NaN;
      total += trials === undefined ? term(count, value) : term(count, numberAt(trials, i), value);
      if (slopes) slopes[i] = trials === undefined ? slope(count, value) : slope(count, numberAt(trials, i), value);
    }
    return total;
  };
}

export function exp(x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < x.length; i++) out[i] = Math.exp(x[i]);
}

export function log(x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < x.length; i++) out[i] = Math.log(x[i]);
}

/** Adds Aᵀ v to `into`. Four rows at a time, so that each sum is read and written less often. */
export function addTransposedTimes({ rows, cols, values }: Matrix, v: Float64Array, into: Float64Array): void {
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    const v0 = v[i];
    const v1 = v[i + 1];
    const v2 = v[i + 2];
    const v3 = v[i + 3];
    for (let j = 0, k = i * cols; j < cols; j++, k++) {
      into[j] += values[k] * v0 + values[k + cols] * v1 + (values[k + 2 * cols] * v2 + values[k + 3 * cols] * v3);
    }
  }
  for (; i < rows; i++) for (let j = 0; j < cols; j++) into[j] += values[i * cols + j] * v[i];
}
