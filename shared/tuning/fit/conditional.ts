import { mean } from "../../math/statistics.js";
import { addMultiple, dot, standardize, times } from "../../math/vectors.js";
import { type Conditional, FEATURES } from "../../sampler/references/component.js";
import { clampLogScale, type Terms } from "../../sampler/references/terms.js";
import { type Candidate, predict, selectTerms } from "./regression.js";

/** Points come in short chains, so about this many count as one independent point. */
export const DEPENDENCE = 2;
const MAX_TERMS = 80;
const MAX_SCALE_TERMS = 4;
/** A curved term extrapolates badly, so it must matter and not be merely significant. */
const MIN_CURVED_SHARE = 0.04;
const REWEIGHTINGS = 2;
const MIN_SCALE = 1e-7;

export interface ConditionalFit {
  conditional: Conditional;
  residuals: Float64Array;
  /** The mean over the points of the log scale. */
  meanLogScale: number;
}

/** Regresses a standardized coordinate's mean and log scale on features of its predecessors. */
export function fitConditional(columns: Float64Array[], coordinate: number, predecessors: number[]): ConditionalFit {
  const response = columns[FEATURES.count * coordinate];
  const n = response.length;
  const chance = (DEPENDENCE * (3 + 2 * Math.log(1 + predecessors.length))) / n;
  const curved = Math.max(MIN_CURVED_SHARE, 4 * chance);
  const candidates = (offset: number, minShare: number): Candidate[] =>
    predecessors.map((k) => ({ feature: FEATURES.count * k + offset, minShare }));
  const ofMean = [...candidates(FEATURES.linear, chance), ...candidates(FEATURES.square, curved)];
  const ofScale = [...candidates(FEATURES.linear, curved / 2), ...candidates(FEATURES.absolute, curved)];
  const maxTerms = Math.min(MAX_TERMS, Math.floor(n / (3 * DEPENDENCE)));

  let weights: Float64Array = new Float64Array(n).fill(1);
  for (let pass = 0; ; pass++) {
    const meanTerms = selectTerms(columns, ofMean, response, weights, maxTerms);
    const errors = response.slice();
    addMultiple(errors, -1, predict(meanTerms, columns, n));
    const logScale = fitLogScale(columns, ofScale, errors);
    const isVarying = logScale.features.length > 0;
    const varying = isVarying ? predict({ ...logScale, intercept: 0 }, columns, n).map(clampLogScale) : undefined;
    const precisions = varying?.map((s) => Math.exp(-s));
    if (precisions && pass < REWEIGHTINGS) {
      weights = times(precisions, precisions);
      continue;
    }
    const even = precisions ? times(errors, precisions) : errors;
    // Widened for the terms fitted and for a small cluster's luck: too wide costs less than too narrow.
    const widening = 1 + (DEPENDENCE * (2 + 2 * meanTerms.features.length)) / n;
    const meanSquare = dot(even, even) / n;
    const scale = meanSquare > 0 ? Math.max(MIN_SCALE, Math.sqrt(widening * meanSquare)) : 1;
    return {
      conditional: { coordinate, mean: meanTerms, logScale: { ...logScale, intercept: Math.log(scale) } },
      residuals: standardize(even, 0, scale),
      meanLogScale: Math.log(scale) + (varying ? mean(varying) : 0),
    };
  }
}

function logMagnitudes(values: Float64Array): Float64Array {
  const logs = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) logs[i] = Math.log(Math.abs(values[i]) + 1e-12);
  return logs;
}

/** Adds to each log scale its score, (z² − 1)/2, capped so that one outlier cannot throw the step. */
function addScores(logScales: Float64Array, logErrors: Float64Array): void {
  for (let i = 0; i < logScales.length; i++) {
    logScales[i] += (Math.min(9, Math.exp(2 * (logErrors[i] - logScales[i]))) - 1) / 2;
  }
}

/** Chooses terms by regressing log |error|, which outliers cannot sway, then refines them by Fisher scoring. */
function fitLogScale(columns: Float64Array[], candidates: Candidate[], errors: Float64Array): Terms {
  const n = errors.length;
  if (candidates.length === 0) return { intercept: 0, features: [], coefficients: [] };
  const even = new Float64Array(n).fill(1);
  const logErrors = logMagnitudes(errors);
  let terms = selectTerms(columns, candidates, logErrors, even, MAX_SCALE_TERMS);
  if (terms.features.length === 0) return terms;
  // E log |z| = −0.635 for a standard normal z.
  terms.intercept += 0.635;
  const chosen = terms.features.map((feature) => ({ feature, minShare: 0 }));
  for (let step = 0; step < 2; step++) {
    const working = predict(terms, columns, n);
    addScores(working, logErrors);
    terms = selectTerms(columns, chosen, working, even, MAX_SCALE_TERMS);
  }
  return terms;
}
