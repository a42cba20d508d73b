// The generator writes a copy of the fast density that counts its own operations here. An operation is about a
// nanosecond's work; the weights are rough, and `npm run bench:stan` sets their totals beside the measured times.
import { forEachNumber, Matrix, type Value } from "../core/values.js";

export const count = { operations: 0 };

/** A logarithm, an exponential or the like. */
export const TRANSCENDENTAL = 20;
/** Taking an array from the pool and checking sizes, whatever its length. */
const OVERHEAD = 15;

const SIZES = /^(rows|cols|size|num_elements)$/;
/** Their work grows as a matrix's numbers times its side. */
const CUBIC =
  /cholesky_decompose|mdivide|inverse|chol2inv|determinant|crossprod|self_transpose|quad_form(_sym)?$|wishart|lkj_corr_lpdf/;
/** The same, but they iterate. */
const ITERATIVE = /^(eigen|svd|singular|qr|matrix_(exp|power)|scale_matrix_exp)/;
const TRANSCENDENTAL_EACH = /^(log|exp$|softmax|hmm_|dirichlet|ordered_|categorical|multinomial)/;

function sizeOf(value: Value): number {
  let size = 0;
  if (value instanceof Matrix) return value.values.length;
  if (value instanceof Float64Array) return value.length;
  if (typeof value !== "function") forEachNumber(value, () => size++);
  return size;
}

/** Counts the writing of a value. */
export function written(value: Value): Value {
  count.operations += OVERHEAD + sizeOf(value);
  return value;
}

function workOf(name: string, args: Value[], result: Value): number {
  if (SIZES.test(name)) return 1;
  if (name.startsWith("gp_")) return (TRANSCENDENTAL / 2) * sizeOf(result);
  const matrices = args.filter((arg) => arg instanceof Matrix);
  if (name === "multiply") return OVERHEAD + sizeOf(args[0]) * (matrices[1]?.cols ?? 1);
  const read = args.reduce((total: number, arg) => total + sizeOf(arg), 0);
  const side = Math.min(...matrices.map(({ rows, cols }) => Math.min(rows, cols)));
  let weight = TRANSCENDENTAL_EACH.test(name) ? TRANSCENDENTAL : 1;
  if (matrices.length > 0 && CUBIC.test(name)) weight += side / 3;
  if (matrices.length > 0 && ITERATIVE.test(name)) weight += 10 * side;
  // Each variate is solved against the factor.
  const solving = name.startsWith("multi_") ? (sizeOf(args[0]) * side) / 2 : 0;
  return OVERHEAD + weight * read + solving + sizeOf(result);
}

/** Calls a library function, and counts its work from the sizes. The program's own functions count for themselves. */
export function library(name: string, apply: (...args: Value[]) => Value, ...args: Value[]): Value {
  const result = apply(...args);
  count.operations += workOf(name, args, result);
  return result;
}
