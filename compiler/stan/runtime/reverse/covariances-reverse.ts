// The reverse steps of library/covariances.ts.
import { filled, type Matrix, type Value } from "../core/values.js";
import { pointsOf } from "../library/covariances.js";
import { multiply, transpose } from "../library/matrices.js";
import { dot_product, sum } from "../library/reductions.js";
import { type Adjoints, addFlat } from "./adjoints.js";

/** `logSlope` is the derivative of the log correlation in the squared distance, which is above 0. */
function stationary(
  seed: Matrix,
  args: Value[],
  adjoints: Adjoints,
  result: Matrix,
  logSlope: (squared: number) => number,
): void {
  const [a, b] = pointsOf(args.slice(0, -2));
  const [sigma, lengthScale] = args.slice(-2) as [number, number | Float64Array];
  const [dSigma, dScale] = adjoints.slice(-2) as (Float64Array | undefined)[];
  const [width, cols, symmetric] = [a.cols, b.rows, a === b];
  const scales = typeof lengthScale === "number" ? filled(width, lengthScale) : lengthScale;
  const [x, y, seeds, covariances] = [a.values, b.values, seed.values, result.values];
  const [dx, dy, dScales, steps] = [x.length, y.length, width, width].map((length) => filled(length, 0));
  const movesPoints = adjoints.slice(0, -2).some(Boolean);
  for (let i = 0; i < a.rows; i++) {
    for (let j = symmetric ? i + 1 : 0; j < cols; j++) {
      const weight = (seeds[i * cols + j] + (symmetric ? seeds[j * cols + i] : 0)) * covariances[i * cols + j];
      let squared = 0;
      for (let k = 0; k < width; k++) {
        steps[k] = (x[i * width + k] - y[j * width + k]) / scales[k];
        squared += steps[k] * steps[k];
      }
      if (weight === 0 || squared === 0) continue;
      const slope = 2 * weight * logSlope(squared);
      for (let k = 0; k < width; k++) {
        dScales[k] -= slope * steps[k] * steps[k];
        if (!movesPoints) continue;
        dx[i * width + k] += (slope * steps[k]) / scales[k];
        dy[j * width + k] -= (slope * steps[k]) / scales[k];
      }
    }
  }
  if (dSigma) dSigma[0] += (2 * dot_product(seeds, covariances)) / sigma;
  for (let k = 0; dScale && k < width; k++) dScale[typeof lengthScale === "number" ? 0 : k] += dScales[k] / scales[k];
  addFlat(adjoints[0], dx);
  addFlat(adjoints[symmetric ? 0 : 1], dy);
}

export function gp_exp_quad_cov(seed: Matrix, args: Value[], adjoints: Adjoints, result: Matrix): void {
  stationary(seed, args, adjoints, result, () => -0.5);
}

export function gp_exponential_cov(seed: Matrix, args: Value[], adjoints: Adjoints, result: Matrix): void {
  stationary(seed, args, adjoints, result, (squared) => -0.5 / Math.sqrt(squared));
}

export function gp_matern32_cov(seed: Matrix, args: Value[], adjoints: Adjoints, result: Matrix): void {
  stationary(seed, args, adjoints, result, (squared) => -1.5 / (1 + Math.sqrt(3 * squared)));
}

export function gp_matern52_cov(seed: Matrix, args: Value[], adjoints: Adjoints, result: Matrix): void {
  stationary(seed, args, adjoints, result, (squared) => {
    const r = Math.sqrt(5 * squared);
    return (-5 / 6) * ((1 + r) / (1 + r + (r * r) / 3));
  });
}

export function gp_periodic_cov(seed: Matrix, args: Value[], adjoints: Adjoints, result: Matrix): void {
  const [sigma, lengthScale] = args.slice(-3) as number[];
  const dLength = adjoints.at(-2) as Float64Array | undefined;
  // The log correlation is a multiple of the inverse square of the length scale.
  for (let k = 0; dLength && k < result.values.length; k++) {
    const covariance = result.values[k];
    if (covariance > 0)
      dLength[0] -= (2 * seed.values[k] * covariance * Math.log(covariance / (sigma * sigma))) / lengthScale;
  }
  stationary(seed, args.toSpliced(-2, 1), adjoints.toSpliced(-2, 1), result, (squared) => {
    const r = Math.sqrt(squared);
    return (-Math.PI * Math.sin(2 * Math.PI * r)) / (r * lengthScale * lengthScale);
  });
}

export function gp_dot_prod_cov(seed: Matrix, args: Value[], adjoints: Adjoints): void {
  const [a, b] = pointsOf(args.slice(0, -1));
  const [first, second = args.length === 2 ? first : undefined] = adjoints.slice(0, -1);
  if (first) addFlat(first, multiply(seed, b).values);
  if (second) addFlat(second, multiply(transpose(seed), a).values);
  const dSigma = adjoints.at(-1) as Float64Array | undefined;
  if (dSigma) dSigma[0] += 2 * (args.at(-1) as number) * sum(seed);
}
