// Stan's constrained vectors and matrices, each under the name of its type.
import { log1pExp, logBeta, logFactorial, logGamma } from "../../../../shared/math/special.js";
import { sum } from "../../../../shared/math/statistics.js";
import { tcrossprod, transpose } from "../library/matrices.js";
import { dot_self } from "../library/reductions.js";
import * as is from "./constraints.js";
import { fail, frame } from "./frame.js";
import { matrixRow } from "./indexing.js";
import { take } from "./pool.js";
import { filled, flatten, Matrix, repeat, tabulate } from "./values.js";

/** A vector has one column. Volumes and densities are in the measure that Stan's distributions use. */
export interface Structure {
  /** The number of unconstrained coordinates. */
  free(rows: number, cols: number): number;
  /** The value's numbers, by rows. Adds the log Jacobian to the target. */
  constrain(u: Float64Array, rows: number, cols: number): Float64Array;
  holds(value: Matrix): boolean;
  logVolume(rows: number, cols: number): number;
  /** Whether the type alone sets a matrix's entry, counted from 0. */
  fixes?(row: number, col: number): boolean;
}

function unbounded(): number {
  return Infinity;
}

function gaps(u: Float64Array, firstIsFree: boolean): Float64Array {
  const out = take(u.length);
  for (let i = 0, last = 0; i < u.length; last = out[i++]) {
    const free = firstIsFree && i === 0;
    out[i] = free ? u[i] : last + Math.exp(u[i]);
    if (!free) frame.target += u[i];
  }
  return out;
}

/** A gap may be lost in rounding, so ties pass. */
function ascends(values: Float64Array, least: number): boolean {
  return values.every((value, i) => value >= (i === 0 ? least : values[i - 1]));
}

export const ordered: Structure = {
  free: (size) => size,
  constrain: (u) => gaps(u, true),
  holds: ({ values }) => ascends(values, -Infinity),
  logVolume: unbounded,
};

export const positive_ordered: Structure = {
  free: (size) => size,
  constrain: (u) => gaps(u, false),
  holds: ({ values }) => ascends(values, 0),
  logVolume: unbounded,
};

function lessOne(size: number): number {
  return size > 0 ? size - 1 : fail("a simplex needs at least one element");
}

/** Breaks a stick, in logs so that small pieces keep their digits. A Dirichlet's breaks are independent. */
function breakSticks(u: Float64Array, sticks: number, size: number): Float64Array {
  const out = take(sticks * size);
  for (let s = 0, at = 0; s < sticks; s++) {
    let logRest = 0;
    for (let k = 0; k < size - 1; k++) {
      const logOdds = u[at++] - Math.log(size - 1 - k);
      const shared = log1pExp(-Math.abs(logOdds));
      const logPiece = logRest + Math.min(0, logOdds) - shared;
      const logLeft = Math.min(0, -logOdds) - shared;
      frame.target += logPiece + logLeft;
      out[s * size + k] = Math.exp(logPiece);
      logRest += logLeft;
    }
    out[s * size + size - 1] = Math.exp(logRest);
  }
  return out;
}

function everyRow(matrix: Matrix, test: (row: Float64Array) => boolean): boolean {
  return repeat(matrix.rows, (i) => matrixRow(matrix, i + 1)).every(test);
}

export const row_stochastic_matrix: Structure = {
  free: (rows, cols) => rows * lessOne(cols),
  constrain: breakSticks,
  holds: (matrix) => everyRow(matrix, is.isSimplex),
  logVolume: (rows, cols) => -rows * logFactorial(cols - 1),
};

export const column_stochastic_matrix: Structure = {
  free: (rows, cols) => cols * lessOne(rows),
  constrain: (u, rows, cols) => transpose(new Matrix(cols, rows, breakSticks(u, cols, rows))).values,
  holds: (matrix) => everyRow(transpose(matrix), is.isSimplex),
  logVolume: (rows, cols) => -cols * logFactorial(rows - 1),
};

export { column_stochastic_matrix as simplex };

function logSphereArea(size: number): number {
  return Math.LN2 + (size / 2) * Math.log(Math.PI) - logGamma(size / 2);
}

/** The length of u is spare. It gets a chi density, normalized so that it leaves the evidence alone. */
export const unit_vector: Structure = {
  free: (size) => size,
  constrain(u, size) {
    const squared = dot_self(u);
    frame.target += logSphereArea(size) - 0.5 * (squared + size * Math.log(2 * Math.PI));
    return tabulate(size, (i) => u[i] / Math.sqrt(squared));
  },
  holds: ({ values }) => is.isNear(dot_self(values), 1),
  logVolume: logSphereArea,
};

/** Helmert's orthonormal basis, so there is no Jacobian. */
function sumToZero(u: Float64Array): Float64Array {
  const out = filled(u.length + 1, 0);
  for (let i = u.length, total = 0; i > 0; i--) {
    const weight = u[i - 1] / Math.sqrt(i * (i + 1));
    total += weight;
    out[i - 1] += total;
    out[i] -= i * weight;
  }
  return out;
}

function sumsToZero(vector: Float64Array): boolean {
  return is.isNear(sum(vector), 0);
}

export const sum_to_zero_vector: Structure = {
  free: (size) => size - 1,
  constrain: sumToZero,
  holds: ({ values }) => sumsToZero(values),
  logVolume: unbounded,
};

/** Widens each row by one and transposes, so that doing it twice widens both ways. */
function widen(matrix: Matrix): Matrix {
  const rows = repeat(matrix.rows, (i) => sumToZero(matrixRow(matrix, i + 1)));
  return transpose(new Matrix(matrix.rows, matrix.cols + 1, flatten(rows)));
}

export const sum_to_zero_matrix: Structure = {
  free: (rows, cols) => (rows - 1) * (cols - 1),
  constrain: (u, rows, cols) => widen(widen(new Matrix(rows - 1, cols - 1, u))).values,
  holds: (matrix) => everyRow(matrix, sumsToZero) && everyRow(transpose(matrix), sumsToZero),
  logVolume: unbounded,
};

/** From canonical partial correlations tanh(u). With `whole`, the Jacobian is that of L Lᵀ rather than of L. */
export function correlationFactor(u: Float64Array, size: number, whole: boolean): Matrix {
  const out = filled(size * size, 0);
  for (let i = 0, at = 0; i < size; i++) {
    let logRest = 0;
    for (let j = 0; j < i; j++, at++) {
      const logSech = Math.LN2 - Math.abs(u[at]) - log1pExp(-2 * Math.abs(u[at]));
      out[i * size + j] = Math.tanh(u[at]) * Math.exp(logRest);
      frame.target += logRest + 2 * logSech;
      logRest += logSech;
    }
    out[i * size + i] = Math.exp(logRest);
    if (whole) frame.target += (size - i - 1) * logRest;
  }
  return new Matrix(size, size, out);
}

function pairs(size: number): number {
  return (size * (size - 1)) / 2;
}

export const cholesky_factor_corr: Structure = {
  fixes: (row, col) => col > row || row === 0,
  free: pairs,
  constrain: (u, size) => correlationFactor(u, size, false).values,
  holds: (matrix) => is.isCholeskyFactor(matrix) && everyRow(matrix, (row) => is.isNear(dot_self(row), 1)),
  logVolume: (size) => sum(repeat(size - 1, (k) => logSphereArea(k + 1) - Math.log(k + 1))),
};

export const corr_matrix: Structure = {
  fixes: (row, col) => col === row,
  free: pairs,
  constrain: (u, size) => tcrossprod(correlationFactor(u, size, true)).values,
  holds: is.isCorrelationMatrix,
  logVolume: (size) => sum(repeat(size, (k) => k * logBeta(0.5, (k + 1) / 2))),
};

/** With a diagonal of exp(u). `whole` is as above. */
export function covarianceFactor(u: Float64Array, rows: number, cols: number, whole: boolean): Matrix {
  const out = filled(rows * cols, 0);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j <= i && j < cols; j++, at++) {
      out[i * cols + j] = i === j ? Math.exp(u[at]) : u[at];
      if (i === j) frame.target += whole ? Math.LN2 + (rows - i + 1) * u[at] : u[at];
    }
  }
  return new Matrix(rows, cols, out);
}

export const cholesky_factor_cov: Structure = {
  fixes: (row, col) => col > row,
  free: (rows, cols) =>
    rows >= cols ? rows * cols - pairs(cols) : fail("a Cholesky factor has more columns than rows"),
  constrain: (u, rows, cols) => covarianceFactor(u, rows, cols, false).values,
  holds: is.isCholeskyFactor,
  logVolume: unbounded,
};

export const cov_matrix: Structure = {
  free: (size) => size + pairs(size),
  constrain: (u, size) => tcrossprod(covarianceFactor(u, size, size, true)).values,
  holds: is.isCovarianceMatrix,
  logVolume: unbounded,
};
