// What the distributions of vectors and matrices share: their checks, and work on Cholesky factors.
import { demand, isCholeskyFactor } from "../core/constraints.js";
import type { Matrix } from "../core/values.js";
import { outside } from "./univariate.js";

export function above(name: string, value: number, least: number): number {
  return value > least && value < Infinity ? value : outside(name, value, `finite and above ${least}`, false);
}

export function factor(lower: Matrix): Matrix {
  return demand(lower, isCholeskyFactor, "a Cholesky factor");
}

/** Σ power(i) log Lᵢᵢ. Adds `weight` times its derivative to the adjoint, if one is given. */
export function logDiagonalPowers(
  { rows, values }: Matrix,
  power: (i: number) => number,
  weight: number,
  adjoint?: Matrix,
): number {
  let total = 0;
  for (let i = 0; i < rows; i++) {
    total += power(i) * Math.log(values[i * rows + i]);
    if (adjoint) adjoint.values[i * rows + i] += (weight * power(i)) / values[i * rows + i];
  }
  return total;
}

/** Adds `weight` times the derivative of Σ log Lᵢᵢ. */
export function addLogDiagonalSlope({ rows, values }: Matrix, weight: number, adjoint: Matrix): void {
  for (let i = 0; i < rows; i++) adjoint.values[i * rows + i] += weight / values[i * rows + i];
}

/** Overwrites b, which has `cols` columns, with L⁻ᵀ b. */
export function solveTransposed({ rows, values }: Matrix, b: Float64Array, cols: number): Float64Array {
  for (let c = 0; c < cols; c++) {
    for (let i = rows - 1; i >= 0; i--) {
      const solved = b[i * cols + c] / values[i * rows + i];
      b[i * cols + c] = solved;
      for (let j = 0; j < i; j++) b[j * cols + c] -= values[i * rows + j] * solved;
    }
  }
  return b;
}

export function addScaled(into: Float64Array, weight: number, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) into[i] += weight * values[i];
}
