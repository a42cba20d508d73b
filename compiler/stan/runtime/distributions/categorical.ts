// Distributions over categories and their counts, and over the simplex. Derivatives are asked for as broadcast.ts
// describes.
import { addDirichletSlopes, drawCategory, logDirichlet } from "../../../../shared/model/families/vectors.js";
import { frame } from "../core/frame.js";
import { matrixRow } from "../core/indexing.js";
import { type Matrix, type Numbers, numberAt, sameSize, tabulate } from "../core/values.js";
import { softmax } from "../library/containers.js";
import { multiply } from "../library/matrices.js";
import { sumOver, type Vectors, vectorAt } from "./broadcast.js";
import { category, drawShares, logChances, shapes, simplex } from "./chances.js";

export * from "./multinomial.js";
export * from "./ordinal.js";
export * from "./poisson-binomial.js";

export function categorical_lpmf(
  y: Numbers,
  theta: Float64Array,
  weight = 0,
  _dY?: unknown,
  dTheta?: Float64Array,
): number {
  simplex(theta);
  let total = 0;
  for (let n = 0, count = typeof y === "number" ? 1 : y.length; n < count; n++) {
    const k = category(numberAt(y, n), theta.length);
    if (dTheta) dTheta[k] += weight / theta[k];
    total += Math.log(theta[k]);
  }
  return total;
}

export function categorical_logit_lpmf(
  y: Numbers,
  beta: Float64Array,
  weight = 0,
  _dY?: unknown,
  dBeta?: Float64Array,
): number {
  const logs = logChances(beta);
  const count = typeof y === "number" ? 1 : y.length;
  if (dBeta) for (let k = 0; k < logs.length; k++) dBeta[k] -= weight * count * Math.exp(logs[k]);
  return sumOver([y], [], (n) => {
    const k = category(numberAt(y, n), logs.length);
    if (dBeta) dBeta[k] += weight;
    return logs[k];
  });
}

/** The generator passes a row vector x as a matrix of one row, which then serves every y. */
export function categorical_logit_glm_lpmf(
  y: Numbers,
  x: Matrix,
  alpha: Float64Array,
  beta: Matrix,
  weight = 0,
  _dY?: unknown,
  dX?: Matrix,
  dAlpha?: Float64Array,
  dBeta?: Matrix,
): number {
  const product = multiply(x, beta);
  sameSize("the intercepts and the categories", alpha.length, product.cols);
  const rows: Numbers = x.rows === 1 ? 1 : tabulate(x.rows, (n) => n + 1);
  const top = frame.top;
  return sumOver([y, rows], [], (n) => {
    frame.top = top;
    const row = numberAt(rows, n);
    const scores = matrixRow(product, row);
    for (let k = 0; k < scores.length; k++) scores[k] += alpha[k];
    const logs = logChances(scores);
    const chosen = category(numberAt(y, n), logs.length);
    for (let k = 0; (dX || dAlpha || dBeta) && k < logs.length; k++) {
      const dScore = weight * (Number(k === chosen) - Math.exp(logs[k]));
      if (dAlpha) dAlpha[k] += dScore;
      for (let j = 0, at = (row - 1) * x.cols; j < x.cols; j++, at++) {
        if (dX) dX.values[at] += dScore * beta.values[j * beta.cols + k];
        if (dBeta) dBeta.values[j * beta.cols + k] += dScore * x.values[at];
      }
    }
    return logs[chosen];
  });
}

export function categorical_rng(theta: Float64Array): number {
  return 1 + drawCategory(frame.random, simplex(theta));
}

export function categorical_logit_rng(beta: Float64Array): number {
  return categorical_rng(softmax(beta));
}

export function dirichlet_lpdf(theta: Vectors, alpha: Vectors, weight = 0, dTheta?: Vectors, dAlpha?: Vectors): number {
  return sumOver([], [theta, alpha], (n) => {
    const point = simplex(vectorAt(theta, n));
    const each = shapes(vectorAt(alpha, n));
    sameSize("the simplex and its shapes", point.length, each.length);
    if (dTheta || dAlpha)
      addDirichletSlopes(point, each, weight, dTheta && vectorAt(dTheta, n), dAlpha && vectorAt(dAlpha, n));
    return logDirichlet(point, each);
  });
}

export function dirichlet_rng(alpha: Vectors): Vectors {
  return Array.isArray(alpha) ? alpha.map(drawShares) : drawShares(alpha);
}
