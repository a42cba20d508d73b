// Each function takes the log density of every observation (column) in every state (row), the transition matrix and
// the distribution of the first state.
import { demand, isSimplex } from "../core/constraints.js";
import { sideOf } from "../core/factorizations.js";
import { matrixRow } from "../core/indexing.js";
import { take } from "../core/pool.js";
import { asColumn, filled, Matrix, sameSize, stackRows } from "../core/values.js";
import { multiply, transpose } from "../library/matrices.js";
import { sum } from "../library/reductions.js";
import { categorical_rng } from "./categorical.js";

interface Filter {
  /** Row n is the state's distribution given the observations up to n. */
  filtered: Matrix;
  /** The log density of each observation given those before it. */
  logSteps: Float64Array;
  logMarginal: number;
}

/** The forward algorithm. */
function forward(logOmega: Matrix, gamma: Matrix, rho: Float64Array): Filter {
  const { rows: states, cols: times } = logOmega;
  sameSize("the states and the transition matrix", states, sideOf(gamma));
  sameSize("the states and their first distribution", states, demand(rho, isSimplex, "a simplex").length);
  for (let k = 1; k <= states; k++) demand(matrixRow(gamma, k), isSimplex, "a simplex");
  const filtered = new Matrix(times, states);
  const p = filtered.values;
  const logSteps = take(times);
  let logMarginal = 0;
  for (let n = 0, at = 0; n < times; n++, at += states) {
    let largest = -Infinity;
    for (let k = 0; k < states; k++) {
      p[at + k] = n === 0 ? rho[k] : 0;
      for (let j = 0; n > 0 && j < states; j++) p[at + k] += p[at - states + j] * gamma.values[j * states + k];
      if (p[at + k] > 0) largest = Math.max(largest, logOmega.values[k * times + n]);
    }
    if (largest === -Infinity) return { filtered, logSteps, logMarginal: largest };
    let total = 0;
    for (let k = 0; k < states; k++) {
      if (p[at + k] > 0) p[at + k] *= Math.exp(logOmega.values[k * times + n] - largest);
      total += p[at + k];
    }
    for (let k = 0; k < states; k++) p[at + k] /= total;
    logSteps[n] = largest + Math.log(total);
    logMarginal += logSteps[n];
  }
  return { filtered, logSteps, logMarginal };
}

/** The derivatives come from the backward algorithm. */
export function hmm_marginal(
  logOmega: Matrix,
  gamma: Matrix,
  rho: Float64Array,
  weight = 0,
  dLogOmega?: Matrix,
  dGamma?: Matrix,
  dRho?: Float64Array,
): number {
  const { filtered, logSteps, logMarginal } = forward(logOmega, gamma, rho);
  if (!(dLogOmega || dGamma || dRho) || logMarginal === -Infinity) return logMarginal;
  const { rows: states, cols: times } = logOmega;
  const p = filtered.values;
  // The adjoints of the state's distribution after and before an observation.
  const dFiltered = filled(states, weight);
  const dPredicted = take(states);
  for (let n = times - 1, at = n * states; n >= 0; n--, at -= states) {
    for (let k = 0; k < states; k++) {
      if (dLogOmega) dLogOmega.values[k * times + n] += p[at + k] * dFiltered[k];
      // A state that cannot be reached may have a density so high that it would overflow.
      dPredicted[k] = p[at + k] > 0 ? Math.exp(logOmega.values[k * times + n] - logSteps[n]) * dFiltered[k] : 0;
      if (dRho && n === 0) dRho[k] += dPredicted[k];
    }
    for (let j = 0; n > 0 && j < states; j++) {
      dFiltered[j] = 0;
      for (let k = 0; k < states; k++) {
        dFiltered[j] += gamma.values[j * states + k] * dPredicted[k];
        if (dGamma) dGamma.values[j * states + k] += p[at - states + j] * dPredicted[k];
      }
    }
  }
  return logMarginal;
}

/** The state at time n (from 1), given the observations up to n and that the next state is `next` (from 0). */
function givenNext(filtered: Matrix, gamma: Matrix, n: number, next: number): Float64Array {
  const joint = matrixRow(filtered, n).map((p, k) => p * gamma.values[k * gamma.cols + next]);
  const total = sum(joint);
  return total > 0 ? joint.map((p) => p / total) : joint;
}

export function hmm_hidden_state_prob(logOmega: Matrix, gamma: Matrix, rho: Float64Array): Matrix {
  const { filtered } = forward(logOmega, gamma, rho);
  const smoothed = [matrixRow(filtered, filtered.rows)];
  for (let n = filtered.rows - 1; n >= 1; n--) {
    const backward = stackRows(Array.from(rho, (_, next) => givenNext(filtered, gamma, n, next)));
    smoothed.push(multiply(transpose(backward), asColumn(smoothed[smoothed.length - 1])).values);
  }
  return transpose(stackRows(smoothed.reverse()));
}

export function hmm_latent_rng(logOmega: Matrix, gamma: Matrix, rho: Float64Array): Float64Array {
  const { filtered } = forward(logOmega, gamma, rho);
  const path = take(filtered.rows);
  for (let n = path.length; n >= 1; n--) {
    path[n - 1] = categorical_rng(
      n === path.length ? matrixRow(filtered, n) : givenNext(filtered, gamma, n, path[n] - 1),
    );
  }
  return path;
}
