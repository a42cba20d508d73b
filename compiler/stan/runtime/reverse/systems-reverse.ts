// The reverse steps of library/linear-systems.ts. A fourth argument is the function's result.
import { solveLower } from "../core/factorizations.js";
import { copy, Matrix, tabulate } from "../core/values.js";
import * as systems from "../library/linear-systems.js";
import { append_col, append_row, block, multiply, rep_matrix, transpose } from "../library/matrices.js";
import { dot_product } from "../library/reductions.js";
import { addInto, addScaled, zerosLike } from "./adjoints.js";
import { lowerTriangle, multiply as reverseProduct, type Wanted } from "./products-reverse.js";

/** The factorization run backwards, a row at a time (Smith 1995). Like it, this uses the lower triangle alone. */
export function cholesky_decompose(seed: Matrix, _args: unknown, [da]: Matrix[], { rows: n, values: l }: Matrix): void {
  const dl = copy(seed.values);
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i; j >= 0; j--) {
      const rest = ((i === j ? 0.5 : 1) * dl[i * n + j]) / l[j * n + j];
      if (j < i) dl[j * n + j] -= rest * l[i * n + j];
      da.values[i * n + j] += rest;
      for (let p = i * n, q = j * n, end = q + j; q < end; p++, q++) {
        dl[p] -= rest * l[q];
        dl[q] -= rest * l[p];
      }
    }
  }
}

function subtract(into: Matrix | undefined, terms: () => Matrix): void {
  if (into) addScaled(into.values, -1, terms().values);
}

export function mdivide_left(seed: Matrix, [a]: Matrix[], [da, db]: Wanted, result: Matrix): void {
  const solved = systems.mdivide_left(transpose(a), seed);
  addInto(db, solved);
  subtract(da, () => multiply(solved, transpose(result)));
}

export function mdivide_right(seed: Matrix, [, a]: Matrix[], [db, da]: Wanted, result: Matrix): void {
  const solved = systems.mdivide_right(seed, transpose(a));
  addInto(db, solved);
  subtract(da, () => multiply(transpose(result), solved));
}

export { mdivide_left as mdivide_left_spd, mdivide_right as divide, mdivide_right as mdivide_right_spd };

/** L⁻ᵀ B, reading the lower triangle. */
function solveTransposed({ rows: n, values: l }: Matrix, b: Matrix): Matrix {
  const { cols, values } = copy(b);
  for (let i = n - 1; i >= 0; i--) {
    for (let c = 0; c < cols; c++) {
      const solved = values[i * cols + c] / l[i * n + i];
      values[i * cols + c] = solved;
      for (let k = 0; k < i; k++) values[k * cols + c] -= l[i * n + k] * solved;
    }
  }
  return new Matrix(n, cols, values);
}

export function mdivide_left_tri_low(seed: Matrix, [lower]: Matrix[], [dLower, db]: Wanted, result: Matrix): void {
  const solved = solveTransposed(lower, seed);
  addInto(db, solved);
  subtract(dLower, () => lowerTriangle(multiply(solved, transpose(result))));
}

export function mdivide_right_tri_low(seed: Matrix, [, lower]: Matrix[], [db, dLower]: Wanted, result: Matrix): void {
  const solved = transpose(solveLower(lower, copy(transpose(seed))));
  addInto(db, solved);
  subtract(dLower, () => lowerTriangle(multiply(transpose(result), solved)));
}

export function inverse(seed: Matrix, _args: unknown, [da]: Wanted, result: Matrix): void {
  const turned = transpose(result);
  subtract(da, () => multiply(turned, multiply(seed, turned)));
}

export { inverse as inverse_spd };

export function chol2inv(seed: Matrix, [lower]: Matrix[], [dLower]: Wanted, result: Matrix): void {
  const both = copy(seed);
  addInto(both, transpose(seed));
  subtract(dLower, () => lowerTriangle(multiply(result, multiply(both, multiply(result, lowerTriangle(lower))))));
}

export function log_determinant(seed: number, [a]: Matrix[], [da]: Matrix[]): void {
  addScaled(da.values, seed, transpose(systems.inverse(a)).values);
}

export function log_determinant_spd(seed: number, [a]: Matrix[], [da]: Matrix[]): void {
  addScaled(da.values, seed, systems.inverse_spd(a).values);
}

export function determinant(seed: number, args: Matrix[], adjoints: Matrix[], result: number): void {
  if (result !== 0) log_determinant(seed * result, args, adjoints);
}

export function matrix_power(seed: Matrix, [a, exponent]: [Matrix, number], [da]: Matrix[]): void {
  for (let k = 0; k < exponent; k++) {
    const [before, after] = [k, exponent - 1 - k].map((power) => transpose(systems.matrix_power(a, power)));
    addInto(da, multiply(before, multiply(seed, after)));
  }
}

function scaled(factor: number, { rows, cols, values }: Matrix): Matrix {
  return new Matrix(
    rows,
    cols,
    tabulate(values.length, (k) => factor * values[k]),
  );
}

/** The adjoint is the upper right block of the exponential of [[Aᵀ, seed], [0, Aᵀ]] (Higham 2008, section 10.6). */
export function matrix_exp(seed: Matrix, [a]: Matrix[], [da]: Matrix[]): void {
  const [n, turned] = [a.rows, transpose(a)];
  // It is linear in the seed, whose size must not add to the number of squarings.
  const norm = Math.sqrt(dot_product(seed.values, seed.values));
  if (!(norm > 0 && norm < Infinity)) return;
  const joined = append_row(append_col(turned, scaled(1 / norm, seed)), append_col(rep_matrix(0, n, n), turned));
  addScaled(da.values, norm, block(systems.matrix_exp(joined), 1, n + 1, n, n).values);
}

export function matrix_exp_multiply(seed: Matrix, [a, b]: Matrix[], [da, db]: Wanted): void {
  const inner = zerosLike(a) as Matrix;
  reverseProduct(seed, [systems.matrix_exp(a), b], [inner, db]);
  if (da) matrix_exp(inner, [a], [da]);
}

export function scale_matrix_exp_multiply(
  seed: Matrix,
  [t, a, b]: [number, Matrix, Matrix],
  [dt, da, db]: [Float64Array?, Matrix?, Matrix?],
): void {
  const inner = zerosLike(a) as Matrix;
  matrix_exp_multiply(seed, [scaled(t, a), b], [inner, db]);
  if (dt) dt[0] += dot_product(inner.values, a.values);
  if (da) addScaled(da.values, t, inner.values);
}
