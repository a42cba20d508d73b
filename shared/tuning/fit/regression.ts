import { sum } from "../../math/statistics.js";
import { addMultiple, dot, times } from "../../math/vectors.js";
import type { Terms } from "../../sampler/references/terms.js";

/** A feature that may enter a regression, if it removes at least `minShare` of the residual sum of squares. */
export interface Candidate {
  feature: number;
  minShare: number;
}

/** What is left of a candidate once the chosen features are projected out. */
interface Remainder extends Candidate {
  mean: number;
  initialNorm: number;
  norm: number;
  covariance: number;
  /** Its coordinates along the chosen features, made orthonormal. */
  projections: number[];
}

/** Σwf, Σwf² and Σwfy, in one pass: this is where fitting spends its time. */
function weightedSums(feature: Float64Array, weights: Float64Array, response: Float64Array): number[] {
  let first = 0;
  let second = 0;
  let cross = 0;
  for (let i = 0; i < feature.length; i++) {
    const term = weights[i] * feature[i];
    first += term;
    second += term * feature[i];
    cross += term * response[i];
  }
  return [first, second, cross];
}

/** Weighted least squares by forward selection, with an incremental Cholesky factor. */
export function selectTerms(
  columns: Float64Array[],
  candidates: Candidate[],
  response: Float64Array,
  weights: Float64Array,
  maxTerms: number,
): Terms {
  const total = sum(weights);
  const weighted = times(response, weights);
  const responseMean = sum(weighted) / total;
  let residual = dot(weighted, response) - total * responseMean ** 2;
  const floor = 1e-13 * residual;
  const remaining = candidates.map(({ feature, minShare }): Remainder => {
    const [first, second, cross] = weightedSums(columns[feature], weights, response);
    const norm = second - first ** 2 / total;
    const covariance = cross - first * responseMean;
    return { feature, minShare, mean: first / total, initialNorm: second, norm, covariance, projections: [] };
  });

  const chosen: Remainder[] = [];
  while (chosen.length < maxTerms && residual > floor) {
    const best = bestRemainder(remaining, residual);
    if (best === undefined) break;
    remaining.splice(remaining.indexOf(best), 1);
    chosen.push(best);
    const length = Math.sqrt(best.norm);
    const column = times(columns[best.feature], weights);
    for (const other of remaining) {
      let shared = dot(column, columns[other.feature]) - total * best.mean * other.mean;
      for (let s = 0; s < best.projections.length; s++) shared -= best.projections[s] * other.projections[s];
      other.projections.push(shared / length);
      other.norm -= shared ** 2 / best.norm;
      other.covariance -= (shared * best.covariance) / best.norm;
    }
    residual -= best.covariance ** 2 / best.norm;
  }
  return solve(chosen, responseMean);
}

function bestRemainder(remaining: Remainder[], residual: number): Remainder | undefined {
  let best: Remainder | undefined;
  let bestExcess = 0;
  for (const candidate of remaining) {
    if (!(candidate.norm > 1e-13 * candidate.initialNorm)) continue;
    const excess = candidate.covariance ** 2 / candidate.norm / residual - candidate.minShare;
    if (excess > bestExcess) [best, bestExcess] = [candidate, excess];
  }
  return best;
}

function solve(chosen: Remainder[], responseMean: number): Terms {
  const coefficients = chosen.map(() => 0);
  let intercept = responseMean;
  for (let s = chosen.length - 1; s >= 0; s--) {
    const length = Math.sqrt(chosen[s].norm);
    let value = chosen[s].covariance / length;
    for (let later = s + 1; later < chosen.length; later++) value -= chosen[later].projections[s] * coefficients[later];
    coefficients[s] = value / length;
    intercept -= coefficients[s] * chosen[s].mean;
  }
  return { intercept, features: chosen.map(({ feature }) => feature), coefficients };
}

/** The terms' value at each of n points. */
export function predict(
  { intercept, features, coefficients }: Terms,
  columns: Float64Array[],
  n: number,
): Float64Array {
  const values = new Float64Array(n).fill(intercept);
  for (let t = 0; t < features.length; t++) addMultiple(values, coefficients[t], columns[features[t]]);
  return values;
}
