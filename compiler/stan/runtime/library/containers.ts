// Functions that make, cut, order and convert containers.

import { logSumExp } from "../../../../shared/math/special.js";
import { fail } from "../core/frame.js";
import { element, matrixRow, select, setElement } from "../core/indexing.js";
import { checkSize, take } from "../core/pool.js";
import {
  copy,
  filled,
  flatten,
  type List,
  Matrix,
  repeat,
  sameSize,
  stackRows,
  tabulate,
  type Value,
} from "../core/values.js";
import { transpose } from "./matrices.js";
import { logSumExpWithShares } from "./reductions.js";

export function rep_array(value: Value, ...sizes: number[]): Value {
  if (sizes.length === 0) return value;
  const [length, ...rest] = sizes;
  if (rest.length === 0 && typeof value === "number") return filled(length, value);
  return repeat(checkSize(length), () => rep_array(value, ...rest));
}

export function rep_vector(value: number, length: number): Float64Array {
  return filled(length, value);
}

export function zeros_vector(length: number): Float64Array {
  return filled(length, 0);
}

export function ones_vector(length: number): Float64Array {
  return filled(length, 1);
}

export function uniform_simplex(length: number): Float64Array {
  return filled(length, 1 / length);
}

export function one_hot_vector(length: number, index: number): Float64Array {
  const out = filled(length, 0);
  setElement(out, index, 1);
  return out;
}

export function linspaced_vector(length: number, low: number, high: number): Float64Array {
  return tabulate(length, (i) => (i === length - 1 ? high : low + (i * (high - low)) / (length - 1)));
}

/** Equal steps that stay within `high`; with too few integers, each is repeated. */
export function linspaced_int_array(length: number, low: number, high: number): Float64Array {
  if (length === 1) return filled(1, high);
  const stride = Math.floor((high - low) / (length - 1));
  const repeats = Math.ceil(length / (high - low + 1));
  return tabulate(length, (i) => low + (stride > 0 ? i * stride : Math.floor(i / repeats)));
}

export function segment(list: List, from: number, length: number): Value {
  return select(list, [{ from, to: from + checkSize(length) - 1 }]);
}

export function head(list: List, length: number): Value {
  return segment(list, 1, length);
}

export function tail(list: List, length: number): Value {
  return segment(list, list.length - length + 1, length);
}

export function append_array(first: List, second: List): List {
  return Array.isArray(first) ? [...first, ...second] : flatten([first, second]);
}

export function reverse(list: List): List {
  return copy(list).reverse();
}

export function sort_asc(values: Float64Array): Float64Array {
  return copy(values).sort();
}

export function sort_desc(values: Float64Array): Float64Array {
  return sort_asc(values).reverse();
}

export function sort_indices_asc(values: Float64Array): Float64Array {
  return tabulate(values.length, (i) => i + 1).sort((i, j) => values[i - 1] - values[j - 1]);
}

export function sort_indices_desc(values: Float64Array): Float64Array {
  return sort_indices_asc(tabulate(values.length, (i) => -values[i]));
}

export function cumulative_sum(values: Float64Array): Float64Array {
  const out = copy(values);
  for (let i = 1; i < out.length; i++) out[i] += out[i - 1];
  return out;
}

export function log_softmax<Kind extends Float64Array | Float64Array[]>(values: Kind): Kind {
  if (Array.isArray(values)) return values.map(log_softmax) as Kind;
  const out = take(values.length);
  let largest = -Infinity;
  for (let i = 0; i < out.length; i++) largest = Math.max(largest, values[i]);
  // Shifted first, or huge values would swallow the log of the sum.
  for (let i = 0; i < out.length; i++) out[i] = values[i] - largest;
  const logTotal = logSumExp(out);
  for (let i = 0; i < out.length; i++) out[i] -= logTotal;
  return out as Kind;
}

export function softmax<Kind extends Float64Array | Float64Array[]>(values: Kind): Kind {
  if (Array.isArray(values)) return values.map(softmax) as Kind;
  const out = take(values.length);
  if (!Number.isFinite(logSumExpWithShares(values as Float64Array, out))) out.fill(Number.NaN);
  return out as Kind;
}

/** A matrix is read by columns, an array by rows. */
export function to_vector(value: Value): Float64Array {
  return flatten(value instanceof Matrix ? transpose(value) : value);
}

export function to_array_2d(matrix: Matrix): Float64Array[] {
  return repeat(matrix.rows, (i) => matrixRow(matrix, i + 1));
}

export function to_vector_array(matrix: Matrix): Float64Array[] {
  return to_array_2d(transpose(matrix));
}

export function to_matrix(value: Value, rows?: number, cols = 0, byColumns = 1): Matrix {
  if (rows === undefined) return value instanceof Matrix ? value : stackRows(value as Float64Array[]);
  const all = byColumns ? to_vector(value) : flatten(value);
  sameSize("the values and the new matrix", all.length, checkSize(rows) * cols);
  return byColumns ? transpose(new Matrix(cols, rows, all)) : new Matrix(rows, cols, all);
}

/** w holds the entries, v their columns, and u where each row begins. */
export function csr_matrix_times_vector(
  rows: number,
  cols: number,
  w: Float64Array,
  v: Float64Array,
  u: Float64Array,
  b: Float64Array,
): Float64Array {
  if (b.length !== cols || u.length !== rows + 1) fail("the sizes of the sparse matrix and the vector do not fit");
  const out = filled(rows, 0);
  for (let i = 0; i < rows; i++)
    for (let k = u[i]; k < u[i + 1]; k++) out[i] += element(w, k) * element(b, element(v, k));
  return out;
}

export function csr_to_dense_matrix(
  rows: number,
  cols: number,
  w: Float64Array,
  v: Float64Array,
  u: Float64Array,
): Matrix {
  return transpose(
    stackRows(repeat(cols, (j) => csr_matrix_times_vector(rows, cols, w, v, u, one_hot_vector(cols, j + 1)))),
  );
}

export function csr_extract_w({ values }: Matrix): Float64Array {
  return values.filter((entry) => entry !== 0);
}

export function csr_extract_v({ values, cols }: Matrix): Float64Array {
  return values.map((entry, k) => (entry === 0 ? 0 : (k % cols) + 1)).filter((col) => col > 0);
}

export function csr_extract_u(matrix: Matrix): Float64Array {
  const entriesInRow = (i: number): number => matrixRow(matrix, i).filter((entry) => entry !== 0).length;
  return cumulative_sum(tabulate(matrix.rows + 1, (i) => (i === 0 ? 1 : entriesInRow(i))));
}

export function csr_extract(matrix: Matrix): Value {
  return [csr_extract_w(matrix), csr_extract_v(matrix), csr_extract_u(matrix)];
}
