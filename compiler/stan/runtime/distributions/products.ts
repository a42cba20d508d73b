// Products of a vector with a constant matrix, such as data. The matrix is known by its identity, and is copied into
// WebAssembly's memory once, so it must never be written again.
import { take } from "../core/pool.js";
import { asColumn, type Matrix } from "../core/values.js";
import { multiply } from "../library/matrices.js";
import { MOST_NUMBERS, PANEL_ROWS } from "../simd/memory.js";
import * as plain from "../simd/plain.js";
import * as wide from "../simd/wide.js";

/** From this many numbers on, SIMD repays its call and its copies: see bench/simd.ts. */
const LEAST_NUMBERS = 100;

function isWide({ rows, cols }: Matrix): boolean {
  return rows >= PANEL_ROWS && rows * cols >= LEAST_NUMBERS && rows * cols <= MOST_NUMBERS;
}

/** X b, in an array from the pool. */
export function times(x: Matrix, b: Float64Array): Float64Array {
  // `multiply` also refuses sizes that do not agree.
  if (!isWide(x) || b.length !== x.cols) return multiply(x, asColumn(b)).values;
  const out = take(x.rows);
  wide.times(x, b, out);
  return out;
}

/** Adds Xᵀ v to `into`. The sizes must agree. */
export function addTransposedTimes(x: Matrix, v: Float64Array, into: Float64Array): void {
  if (isWide(x)) wide.addTransposedTimes(x, v, into);
  else plain.addTransposedTimes(x, v, into);
}
