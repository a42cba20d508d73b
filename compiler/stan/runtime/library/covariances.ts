// Covariance functions of Gaussian processes. Each takes one set of points or two, then its own parameters.
import { reject } from "../core/frame.js";
import { filled, flatten, type List, Matrix, sameSize, type Value } from "../core/values.js";
import { multiply, transpose } from "./matrices.js";

/** One point a row. */
export function pointsOf(sets: Value[]): [Matrix, Matrix] {
  const [a, b = a] = (sets as List[]).map((points) => {
    const all = flatten(points);
    return new Matrix(points.length, all.length / points.length || 0, all);
  });
  if (a.rows > 0 && b.rows > 0) sameSize("the points", a.cols, b.cols);
  return [a, b];
}

/** σ² times a function of the squared distance, in units of one length scale or of one for each dimension. */
function stationary(args: Value[], correlation: (squared: number) => number): Matrix {
  const [a, b] = pointsOf(args.slice(0, -2));
  const [sigma, lengthScale] = args.slice(-2) as [number, number | Float64Array];
  const width = a.cols;
  const scales = typeof lengthScale === "number" ? filled(width, lengthScale) : lengthScale;
  if (!(sigma > 0 && scales.every((scale) => scale > 0))) {
    reject("the magnitude and length scale of a covariance function must be positive", sigma < 0 || scales[0] < 0);
  }
  if (a.rows > 0) sameSize("a point and the length scales", width, scales.length);
  const { rows, cols, values: out } = new Matrix(a.rows, b.rows);
  const [x, y, symmetric] = [a.values, b.values, a === b];
  for (let i = 0; i < rows; i++) {
    for (let j = symmetric ? i : 0; j < cols; j++) {
      let squared = 0;
      for (let k = 0; k < width; k++) {
        const step = (x[i * width + k] - y[j * width + k]) / scales[k];
        squared += step * step;
      }
      const covariance = sigma * sigma * correlation(squared);
      out[i * cols + j] = covariance;
      if (symmetric) out[j * cols + i] = covariance;
    }
  }
  return new Matrix(rows, cols, out);
}

export function gp_exp_quad_cov(...args: Value[]): Matrix {
  return stationary(args, (squared) => Math.exp(-0.5 * squared));
}

export function gp_exponential_cov(...args: Value[]): Matrix {
  return stationary(args, (squared) => Math.exp(-Math.sqrt(squared)));
}

export function gp_matern32_cov(...args: Value[]): Matrix {
  return stationary(args, (squared) => {
    const r = Math.sqrt(3 * squared);
    return (1 + r) * Math.exp(-r);
  });
}

export function gp_matern52_cov(...args: Value[]): Matrix {
  return stationary(args, (squared) => {
    const r = Math.sqrt(5 * squared);
    return (1 + r + (r * r) / 3) * Math.exp(-r);
  });
}

export function gp_periodic_cov(...args: Value[]): Matrix {
  const [lengthScale, period] = args.slice(-2) as number[];
  if (!(lengthScale > 0)) reject("the length scale of a covariance function must be positive", lengthScale < 0);
  const correlation = (squared: number): number =>
    Math.exp(-2 * (Math.sin(Math.PI * Math.sqrt(squared)) / lengthScale) ** 2);
  return stationary([...args.slice(0, -2), period], correlation);
}

export function gp_dot_prod_cov(...args: Value[]): Matrix {
  const [a, b] = pointsOf(args.slice(0, -1));
  const out = multiply(a, transpose(b));
  for (let k = 0; k < out.values.length; k++) out.values[k] += (args.at(-1) as number) ** 2;
  return out;
}
