import { bisect } from "../../math/statistics.js";
import { MAX_LEVELS, type MethodSettings } from "../../sampler/settings.js";
import { rejectionOfStep } from "../smc/reweight.js";

/** A finer grid than the best makes up for slow kernels, and a trajectory is nearly as good as a fresh draw. */
const HAMILTONIAN_SHARE = 0.5;

/** N: γ times the size that minimizes tour length over TE, N* = Λ(1 + √(1 + 1/(1 + 2Λ))). */
export function levelsFor(barrier: number, { levels, gridFactor }: MethodSettings, isHamiltonian = false): number {
  const optimal = (isHamiltonian ? HAMILTONIAN_SHARE : 1) * barrier * (1 + Math.sqrt(1 + 1 / (1 + 2 * barrier)));
  // Rounding up to a second level would double a tour's cost, to save a few rejections.
  return levels ?? (gridFactor * optimal < 1.5 ? 1 : Math.min(MAX_LEVELS, Math.ceil(gridFactor * optimal)));
}

export function uniformGrid(levels: number): Float64Array {
  return Float64Array.from({ length: levels + 1 }, (_, i) => i / levels);
}

/**
 * The equi-rejection grid: the inverse of the cumulative barrier at even steps, interpolated in log β.
 * Below the first level log β has no lower end, so samples of V under the reference place the levels if given.
 */
export function equiRejectionGrid(
  betas: Float64Array,
  barrier: Float64Array,
  levels: number,
  atReference?: Float64Array,
): Float64Array {
  const total = barrier[barrier.length - 1];
  if (!(total > 1e-9)) return uniformGrid(levels);
  let i = 1;
  return Float64Array.from({ length: levels + 1 }, (_, k) => {
    if (k === 0 || k === levels) return k / levels;
    const goal = (total * k) / levels;
    while (barrier[i] < goal) i++;
    const share = (goal - barrier[i - 1]) / (barrier[i] - barrier[i - 1]);
    if (betas[i - 1] > 0) return betas[i - 1] * (betas[i] / betas[i - 1]) ** share;
    const whole = atReference ? rejectionOfStep(atReference, betas[i]) : 0;
    if (atReference === undefined || !(whole > 1e-9)) return share * betas[i];
    const excess = (logBeta: number): number => rejectionOfStep(atReference, Math.exp(logBeta)) - share * whole;
    return Math.exp(bisect(excess, Math.log(betas[i]) - 80, Math.log(betas[i]), 20));
  });
}

/** For each β of a new grid, the first level above the reference in the old grid that is at least as cold. */
export function inheritedLevels(oldBetas: Float64Array, betas: Float64Array): number[] {
  let i = 1;
  return Array.from(betas, (beta) => {
    while (oldBetas[i] < beta && i < oldBetas.length - 1) i++;
    return i;
  });
}
