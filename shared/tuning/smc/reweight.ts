import type { Random } from "../../math/random.js";
import { bisect, mean } from "../../math/statistics.js";

/** Each step of the annealing leaves this share of the particles' effective size. */
const KEPT_SHARE = 0.6;

export interface Reweighting {
  beta: number;
  /** The log ratio of the normalizing constants at the new and the old β. */
  logRatio: number;
  /** The rate at which tempering would reject this step: the growth of the barrier. */
  rejection: number;
  /** Of mean 1. */
  weights: Float64Array;
}

/** Weights exp(−step·V), over their mean, and the log of that mean. */
function weightsOfStep(potentials: Float64Array, step: number): { weights: Float64Array; logRatio: number } {
  let lowest = Infinity;
  for (let i = 0; i < potentials.length; i++) lowest = Math.min(lowest, potentials[i]);
  const weights = new Float64Array(potentials.length);
  for (let i = 0; i < weights.length; i++) weights[i] = Math.exp(-step * (potentials[i] - lowest));
  const average = mean(weights);
  for (let i = 0; i < weights.length; i++) weights[i] /= average;
  return { weights, logRatio: Math.log(average) - step * lowest };
}

function effectiveShare(weights: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < weights.length; i++) squares += weights[i] * weights[i];
  return weights.length / squares;
}

/** The rejection rate of a tempering step up from states with these potentials, under mean affinities. */
export function rejectionOfStep(potentials: Float64Array, step: number): number {
  const { weights } = weightsOfStep(potentials, step);
  let shortfall = 0;
  for (let i = 0; i < weights.length; i++) shortfall += Math.max(0, 1 - weights[i]);
  return shortfall / weights.length;
}

/** The longest step up from β that the particles can bear. It is sought in its logarithm: V may be 1e29. */
export function reweight(potentials: Float64Array, beta: number): Reweighting {
  const excess = (logStep: number): number =>
    KEPT_SHARE - effectiveShare(weightsOfStep(potentials, Math.exp(logStep)).weights);
  const longest = Math.log(1 - beta);
  const shortest = Math.max(-80, Math.log(0.02 * beta));
  const isLast = shortest >= longest || excess(longest) <= 0;
  const next = isLast ? 1 : Math.min(1, beta + Math.exp(bisect(excess, shortest, longest, 10)));
  return { beta: next, rejection: rejectionOfStep(potentials, next - beta), ...weightsOfStep(potentials, next - beta) };
}

/** Systematic resampling: the parent of each of `count` new particles. */
export function resample(weights: Float64Array, count: number, random: Random): number[] {
  const shift = random.uniform();
  let parent = 0;
  let reach = weights[0];
  return Array.from({ length: count }, (_, child) => {
    const position = ((child + shift) / count) * weights.length;
    while (reach < position && parent < weights.length - 1) reach += weights[++parent];
    return parent;
  });
}
