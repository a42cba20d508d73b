// The reverse steps of library/matrices.ts, under the names of its functions. Each takes the seed, the arguments and
// their adjoints. The formulas are those of Giles (2008), "An extended collection of matrix derivative results".
import { flatten, type Matrix, tabulateMatrix } from "../core/values.js";
import * as forward from "../library/matrices.js";
import { type Adjoints, addInto, zerosLike } from "./adjoints.js";

/** The adjoints of matrices. */
export type Wanted = (Matrix | undefined)[];

export function multiply(seed: Matrix, [a, b]: Matrix[], [da, db]: Wanted): void {
  if (b.cols > 1) {
    if (da) addInto(da, forward.multiply(seed, forward.transpose(b)));
    if (db) addInto(db, forward.multiply(forward.transpose(a), seed));
    return;
  }
  const { rows, cols } = a;
  for (let i = 0; i < rows; i++) {
    const each = seed.values[i];
    if (each === 0) continue;
    if (da) for (let k = 0; k < cols; k++) da.values[i * cols + k] += each * b.values[k];
    if (db) for (let k = 0; k < cols; k++) db.values[k] += each * a.values[i * cols + k];
  }
}

export function transpose(seed: Matrix, _args: unknown, [da]: Wanted): void {
  addInto(da, forward.transpose(seed));
}

export function append_row({ values: seed }: Matrix, _args: unknown, [dTop, dBottom]: Adjoints): void {
  if (dTop) for (let k = 0, into = flatten(dTop); k < into.length; k++) into[k] += seed[k];
  if (!dBottom) return;
  const into = flatten(dBottom);
  for (let k = 0, first = seed.length - into.length; k < into.length; k++) into[k] += seed[first + k];
}

export function append_col({ rows, cols, values: seed }: Matrix, _args: unknown, adjoints: Adjoints): void {
  for (let side = 0; side < 2; side++) {
    if (!adjoints[side]) continue;
    const into = flatten(adjoints[side] as Matrix);
    const width = into.length / rows;
    for (let i = 0, k = 0; i < rows; i++) {
      for (let j = 0, first = i * cols + side * (cols - width); j < width; j++) into[k++] += seed[first + j];
    }
  }
}

/** A + Aᵀ. */
function doubled({ rows, values }: Matrix): Matrix {
  return tabulateMatrix(rows, rows, (i, j) => values[i * rows + j] + values[j * rows + i]);
}

export function lowerTriangle({ rows, cols, values }: Matrix): Matrix {
  return tabulateMatrix(rows, cols, (i, j) => (j <= i ? values[i * cols + j] : 0));
}

export function crossprod(seed: Matrix, [a]: Matrix[], [da]: Wanted): void {
  addInto(da, forward.multiply(a, doubled(seed)));
}

export function tcrossprod(seed: Matrix, [a]: Matrix[], [da]: Wanted): void {
  addInto(da, forward.multiply(doubled(seed), a));
}

export function multiply_lower_tri_self_transpose(seed: Matrix, [a]: Matrix[], [da]: Wanted): void {
  addInto(da, lowerTriangle(forward.multiply(doubled(seed), lowerTriangle(a))));
}

export function quad_form(seed: Matrix, [a, b]: Matrix[], [da, db]: Wanted): void {
  if (db) addInto(db, forward.multiply(forward.multiply(a, b), forward.transpose(seed)));
  multiply(forward.multiply(b, seed), [a, b], [da, db]);
}

export function quad_form_sym(seed: Matrix, args: Matrix[], adjoints: Wanted): void {
  const both = doubled(seed);
  const { rows } = both;
  quad_form(
    tabulateMatrix(rows, rows, (i, j) => (j > i ? 0 : both.values[i * rows + j] / (i === j ? 2 : 1))),
    args,
    adjoints,
  );
}

export function trace_quad_form(seed: number, [a, b]: Matrix[], adjoints: Wanted): void {
  quad_form(forward.add_diag(forward.rep_matrix(0, b.cols, b.cols), seed), [a, b], adjoints);
}

export function trace_gen_quad_form(seed: number, [d, a, b]: Matrix[], [dd, ...adjoints]: Wanted): void {
  const form = forward.quad_form(a, b);
  const formSeed = zerosLike(form) as Matrix;
  multiply(forward.add_diag(forward.rep_matrix(0, d.rows, d.rows), seed), [d, form], [dd, formSeed]);
  quad_form(formSeed, [a, b], adjoints);
}

/** Reverses the product of a matrix with a diagonal on its left, its right or both. */
function scaling({ values: seed }: Matrix, [left, a, right]: Wanted, [dLeft, da, dRight]: Wanted): void {
  const { rows, cols, values } = a as Matrix;
  for (let i = 0, k = 0; i < rows; i++) {
    const rowScale = left ? left.values[i] : 1;
    for (let j = 0; j < cols; j++, k++) {
      const colScale = right ? right.values[j] : 1;
      if (da) da.values[k] += seed[k] * rowScale * colScale;
      if (dLeft) dLeft.values[i] += seed[k] * values[k] * colScale;
      if (dRight) dRight.values[j] += seed[k] * values[k] * rowScale;
    }
  }
}

export function diag_pre_multiply(seed: Matrix, args: Matrix[], adjoints: Wanted): void {
  scaling(seed, args, adjoints);
}

export function diag_post_multiply(seed: Matrix, args: Matrix[], adjoints: Wanted): void {
  scaling(seed, [undefined, ...args], [undefined, ...adjoints]);
}

export function quad_form_diag(seed: Matrix, [a, scales]: Matrix[], [da, dScales]: Wanted): void {
  scaling(seed, [scales, a, scales], [dScales, da, dScales]);
}

export function add_diag(seed: Matrix, _args: unknown, [da, dAdded]: [Matrix?, (Matrix | Float64Array)?]): void {
  addInto(da, seed);
  if (dAdded instanceof Float64Array) dAdded[0] += forward.trace(seed);
  else addInto(dAdded, forward.diagonal(seed));
}

export function trace(seed: number, _args: unknown, [{ rows, cols, values }]: Matrix[]): void {
  for (let i = 0; i < rows && i < cols; i++) values[i * cols + i] += seed;
}

/** Reverses the dot products of the rows of two matrices, or of their columns. */
function dotProducts(byRows: boolean, seed: Float64Array, [a, b = a]: Matrix[], [da, db]: Wanted): void {
  for (let i = 0, k = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++, k++) {
      if (da) da.values[k] += seed[byRows ? i : j] * b.values[k];
      if (db) db.values[k] += seed[byRows ? i : j] * a.values[k];
    }
  }
}

export function rows_dot_product(seed: Float64Array, args: Matrix[], adjoints: Wanted): void {
  dotProducts(true, seed, args, adjoints);
}

export function columns_dot_product(seed: Float64Array, args: Matrix[], adjoints: Wanted): void {
  dotProducts(false, seed, args, adjoints);
}

export function rows_dot_self(seed: Float64Array, args: Matrix[], [da]: Wanted): void {
  dotProducts(true, seed, args, [da, da]);
}

export function columns_dot_self(seed: Float64Array, args: Matrix[], [da]: Wanted): void {
  dotProducts(false, seed, args, [da, da]);
}
