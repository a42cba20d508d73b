// The reverse steps of core/structures.ts, log Jacobians included, each under the name of its type.
import { inverseLogit } from "../../../../shared/math/log-scale.js";
import { frame } from "../core/frame.js";
import { take } from "../core/pool.js";
import { correlationFactor, covarianceFactor } from "../core/structures.js";
import { Matrix, tabulateMatrix } from "../core/values.js";
import { multiply } from "../library/matrices.js";
import { dot_product, dot_self } from "../library/reductions.js";
import type { Constrained } from "./bounds.js";

export function positive_ordered({ u, seed }: Constrained, out: Float64Array): void {
  for (let i = u.length - 1, above = 0; i >= 0; i--) {
    above += seed[i];
    out[i] = above * Math.exp(u[i]) + 1;
  }
}

export function ordered(constrained: Constrained, out: Float64Array): void {
  positive_ordered(constrained, out);
  out[0] = constrained.seed.reduce((total, each) => total + each, 0);
}

/** `stride` and `step` are the distances between sticks and between pieces, among the value's numbers. */
function mendSticks(
  { u, value, seed }: Constrained,
  out: Float64Array,
  size: number,
  stride: number,
  step: number,
): void {
  for (let s = 0; s < value.length / size; s++) {
    const last = s * stride + (size - 1) * step;
    // The adjoint of the log of what is left after piece k.
    let left = seed[last] * value[last];
    for (let k = size - 2, at = s * (size - 1) + k; k >= 0; k--, at--) {
      const share = inverseLogit(u[at] - Math.log(size - 1 - k));
      const piece = seed[s * stride + k * step] * value[s * stride + k * step] + 1;
      out[at] = piece * (1 - share) - (left + 1) * share;
      left += piece;
    }
  }
}

export function row_stochastic_matrix(constrained: Constrained, out: Float64Array): void {
  mendSticks(constrained, out, constrained.cols, constrained.cols, 1);
}

export function column_stochastic_matrix(constrained: Constrained, out: Float64Array): void {
  mendSticks(constrained, out, constrained.rows, 1, constrained.cols);
}

export { column_stochastic_matrix as simplex };

export function unit_vector({ u, value, seed }: Constrained, out: Float64Array): void {
  const [along, length] = [dot_product(seed, value), Math.sqrt(dot_self(u))];
  for (let i = 0; i < u.length; i++) out[i] = (seed[i] - along * value[i]) / length - u[i];
}

/** Multiplies each row by the transpose of Helmert's basis, and transposes. */
function narrow({ rows, cols, values }: Matrix): Matrix {
  const out = take((cols - 1) * rows);
  for (let r = 0; r < rows; r++) {
    for (let i = 1, before = 0; i < cols; i++) {
      before += values[r * cols + i - 1];
      out[(i - 1) * rows + r] = (before - i * values[r * cols + i]) / Math.sqrt(i * (i + 1));
    }
  }
  return new Matrix(cols - 1, rows, out);
}

export function sum_to_zero_vector({ seed }: Constrained, out: Float64Array): void {
  out.set(narrow(new Matrix(1, seed.length, seed)).values);
}

export function sum_to_zero_matrix({ seed, rows, cols }: Constrained, out: Float64Array): void {
  out.set(narrow(narrow(new Matrix(rows, cols, seed))).values);
}

/** With `whole`, the Jacobian is that of L Lᵀ rather than of L. */
function reverseCorrelations({ u, value, seed, rows: size }: Constrained, out: Float64Array, whole: boolean): void {
  for (let i = 1; i < size; i++) {
    const first = (i * (i - 1)) / 2;
    // The length of the row from entry j on, times tanh′, is the slope of entry j.
    for (let j = 0, length = 1; j < i; j++) {
      const sech = 1 / Math.cosh(u[first + j]);
      out[first + j] = seed[i * size + j] * length * sech * sech;
      length *= sech;
    }
    // The adjoint of the log of the length after entry j.
    let rest = seed[i * size + i] * value[i * size + i] + (whole ? size - i - 1 : 0);
    for (let j = i - 1; j >= 0; j--) {
      out[first + j] -= (rest + 2) * Math.tanh(u[first + j]);
      rest += seed[i * size + j] * value[i * size + j] + 1;
    }
  }
}

export function cholesky_factor_corr(constrained: Constrained, out: Float64Array): void {
  reverseCorrelations(constrained, out, false);
}

/** The same in terms of the factor L, where the value is L Lᵀ. */
function ofFactor(constrained: Constrained, makeFactor: () => Matrix): Constrained {
  const { seed, rows } = constrained;
  const { target } = frame;
  const factor = makeFactor();
  // Its log Jacobian has been counted already.
  frame.target = target;
  const symmetric = tabulateMatrix(rows, rows, (i, j) => seed[i * rows + j] + seed[j * rows + i]);
  return { ...constrained, value: factor.values, seed: multiply(symmetric, factor).values };
}

export function corr_matrix(constrained: Constrained, out: Float64Array): void {
  const { u, rows } = constrained;
  reverseCorrelations(
    ofFactor(constrained, () => correlationFactor(u, rows, true)),
    out,
    true,
  );
}

function reverseCovariances({ value, seed, rows, cols }: Constrained, out: Float64Array, whole: boolean): void {
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j <= i && j < cols; j++, at++) {
      out[at] = i === j ? seed[i * cols + j] * value[i * cols + j] + (whole ? rows - i + 1 : 1) : seed[i * cols + j];
    }
  }
}

export function cholesky_factor_cov(constrained: Constrained, out: Float64Array): void {
  reverseCovariances(constrained, out, false);
}

export function cov_matrix(constrained: Constrained, out: Float64Array): void {
  const { u, rows } = constrained;
  reverseCovariances(
    ofFactor(constrained, () => covarianceFactor(u, rows, rows, true)),
    out,
    true,
  );
}
