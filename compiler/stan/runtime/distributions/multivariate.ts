// Distributions of vectors and matrices. Those that take a covariance matrix are rewritten by the generator to take
// its Cholesky factor, so that one made of data is factored once. Derivatives are asked for as broadcast.ts describes.
import { digammaDifference } from "../../../../shared/math/digamma.js";
import { HALF_LOG_TWO_PI, logRisingFactorial } from "../../../../shared/math/special.js";
import { whiten } from "../../../../shared/model/families/vectors.js";
import { logDiagonal, sideOf } from "../core/factorizations.js";
import { frame } from "../core/frame.js";
import { matrixRow } from "../core/indexing.js";
import { take } from "../core/pool.js";
import { asColumn, filled, type Matrix, repeat, sameSize, tabulate } from "../core/values.js";
import { multiply } from "../library/matrices.js";
import { sumOver, type Vectors, vectorAt } from "./broadcast.js";
import { above, addLogDiagonalSlope, addScaled, factor, solveTransposed } from "./factors.js";
import { outside } from "./univariate.js";

export * from "./lkj.js";
export * from "./wishart.js";

/** The log density of the nth whitened variate, as a function of its squared length, and that function's derivative. */
interface Radial {
  logKernel(squared: number, n: number): number;
  slope(squared: number, n: number): number;
}

function elliptical(
  y: Vectors,
  mu: Vectors,
  lower: Matrix,
  radial: Radial,
  weight: number,
  dY?: Vectors,
  dMu?: Vectors,
  dLower?: Matrix,
): number {
  const size = sideOf(factor(lower));
  const logScale = logDiagonal(lower);
  const white = take(size);
  const pull = take(size);
  return sumOver([], [y, mu], (n) => {
    const point = vectorAt(y, n);
    const center = vectorAt(mu, n);
    sameSize("the variate and the matrix", point.length, size);
    sameSize("the location and the matrix", center.length, size);
    for (let i = 0; i < size; i++) {
      white[i] = point[i] - center[i];
      if (!Number.isFinite(white[i])) outside("a variate less its location", white[i], "finite", false);
    }
    const squared = whiten(lower.values, size, white);
    if (dY || dMu || dLower) {
      const scale = 2 * weight * radial.slope(squared, n);
      for (let i = 0; i < size; i++) pull[i] = scale * white[i];
      solveTransposed(lower, pull, 1);
      if (dY) addScaled(vectorAt(dY, n), 1, pull);
      if (dMu) addScaled(vectorAt(dMu, n), -1, pull);
    }
    if (dLower) {
      const { values } = dLower;
      for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) values[i * size + j] -= pull[i] * white[j];
      addLogDiagonalSlope(lower, -weight, dLower);
    }
    return radial.logKernel(squared, n) - logScale;
  });
}

export function multi_normal_cholesky_lpdf(
  y: Vectors,
  mu: Vectors,
  lower: Matrix,
  weight = 0,
  dY?: Vectors,
  dMu?: Vectors,
  dLower?: Matrix,
): number {
  const radial: Radial = { logKernel: (squared) => -0.5 * squared - lower.rows * HALF_LOG_TWO_PI, slope: () => -0.5 };
  return elliptical(y, mu, lower, radial, weight, dY, dMu, dLower);
}

export function multi_student_t_cholesky_lpdf(
  y: Vectors,
  nu: number,
  mu: Vectors,
  lower: Matrix,
  weight = 0,
  dY?: Vectors,
  dNu?: Float64Array,
  dMu?: Vectors,
  dLower?: Matrix,
): number {
  const half = lower.rows / 2;
  const constant = logRisingFactorial(above("nu", nu, 0) / 2, half) - half * Math.log(nu * Math.PI);
  const constantSlope = dNu ? 0.5 * digammaDifference(nu / 2, half) - half / nu : 0;
  const slope = (squared: number): number => -(nu / 2 + half) / (nu + squared);
  const logKernel = (squared: number): number => {
    const spread = Math.log1p(squared / nu);
    if (dNu) dNu[0] += weight * (constantSlope - 0.5 * spread - (slope(squared) * squared) / nu);
    return constant - (nu / 2 + half) * spread;
  };
  return elliptical(y, mu, lower, { logKernel, slope }, weight, dY, dMu, dLower);
}

export function multi_gp_cholesky_lpdf(
  y: Matrix,
  lower: Matrix,
  w: Float64Array,
  weight = 0,
  dY?: Matrix,
  dLower?: Matrix,
  dW?: Float64Array,
): number {
  const { rows, cols } = y;
  sameSize("the rows and their inverse scales", rows, w.length);
  const logKernel = (squared: number, n: number): number => {
    if (dW) dW[n] += 0.5 * weight * (cols / w[n] - squared);
    return 0.5 * cols * Math.log(above("an inverse scale", w[n], 0)) - cols * HALF_LOG_TWO_PI - 0.5 * w[n] * squared;
  };
  const radial: Radial = { logKernel, slope: (_, n) => -0.5 * w[n] };
  const points = repeat(rows, (n) => matrixRow(y, n + 1));
  const dPoints = dY && repeat(rows, (n) => dY.values.subarray(n * cols, (n + 1) * cols));
  return elliptical(points, filled(cols, 0), lower, radial, weight, dPoints, undefined, dLower);
}

function drawElliptical(mu: Vectors, lower: Matrix, drawScale: () => number): Vectors {
  if (Array.isArray(mu)) return mu.map((each) => drawElliptical(each, lower, drawScale) as Float64Array);
  sameSize("the location and the matrix", mu.length, lower.rows);
  const noise = multiply(lower, asColumn(tabulate(lower.cols, () => frame.random.normal()))).values;
  const scale = drawScale();
  return tabulate(mu.length, (i) => mu[i] + scale * noise[i]);
}

export function multi_normal_cholesky_rng(mu: Vectors, lower: Matrix): Vectors {
  return drawElliptical(mu, lower, () => 1);
}

export function multi_student_t_cholesky_rng(nu: number, mu: Vectors, lower: Matrix): Vectors {
  return drawElliptical(mu, lower, () => Math.sqrt(nu / (2 * frame.random.gamma(above("nu", nu, 0) / 2))));
}
