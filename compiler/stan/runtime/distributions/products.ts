// Products of a vector with a constant matrix: one that is never written again, such as data.
import { asColumn, type Matrix } from "../core/values.js";
import { multiply } from "../library/matrices.js";
import * as plain from "../simd/plain.js";

/** X b. */
export function times(x: Matrix, b: Float64Array): Float64Array {
  return multiply(x, asColumn(b)).values;
}

/** Adds Xᵀ v to `into`. The sizes must agree. */
export function addTransposedTimes(x: Matrix, v: Float64Array, into: Float64Array): void {
  plain.addTransposedTimes(x.values, v, into);
}
