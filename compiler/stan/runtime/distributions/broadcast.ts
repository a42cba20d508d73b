// The densities of vectors, matrices and categories take their derivatives' places after their arguments:
//   f(a, b)                    gives the value;
//   f(a, b, weight, dA, dB)    gives the same value, and adds weight × ∂f/∂a to dA, and likewise to dB.
// There is an adjoint for each argument, undefined if it is not wanted. It has its argument's shape; that of a number
// is an array of length 1. A Cholesky factor's adjoint gets its lower triangle only, and a symmetric matrix's stays so.
import { type Numbers, sameSize } from "../core/values.js";

/** One vector for all observations, or one each. */
export type Vectors = Float64Array | Float64Array[];

export function vectorAt(vectors: Vectors, n: number): Float64Array {
  return Array.isArray(vectors) ? vectors[n] : vectors;
}

function agree(count: number, length: number): number {
  if (count >= 0) sameSize("the arguments", count, length);
  return length;
}

/** Sums a term over the observations, whose number the arguments that have one value each must agree on. */
export function sumOver(numbers: Numbers[], vectors: Vectors[], term: (n: number) => number): number {
  let count = -1;
  for (const each of numbers) if (typeof each !== "number") count = agree(count, each.length);
  for (const each of vectors) if (Array.isArray(each)) count = agree(count, each.length);
  let total = 0;
  for (let n = 0; n < Math.abs(count); n++) total += term(n);
  return total;
}
