import { bisect, logMeanExp, median } from "../../math/statistics.js";

/** Samples of V at each level of a grid. */
export type Potentials = Float64Array[];

/** An estimate of c_i − c_{i−1} from samples of V at two levels that lie `step` apart. */
export type GainRule = (lower: Float64Array, upper: Float64Array, step: number) => number;

/** The mean rejection rate of a tempering move by `step` in β (negative: down) and `gain` in affinity. */
function rejectionRate(potentials: Float64Array, step: number, gain: number): number {
  let rejected = 0;
  for (let n = 0; n < potentials.length; n++) {
    const cost = step * potentials[n] - gain;
    if (cost > 0) rejected += 1 - Math.exp(-cost);
  }
  return rejected / potentials.length;
}

/** Mean-energy affinities, −log Z(β), as the paper has them: the average of two stepping-stone estimates. */
export const steppingStone: GainRule = (lower, upper, step) => (logMeanExp(upper, step) - logMeanExp(lower, -step)) / 2;

/**
 * Mean-energy affinities as the gain at which moves up and down are rejected equally often (Bennett 1976). Each
 * sample's influence is bounded, so a short round with a stray state still gives a usable value.
 */
export const balanced: GainRule = (lower, upper, step) => {
  const imbalance = (gain: number): number => rejectionRate(upper, -step, -gain) - rejectionRate(lower, step, gain);
  const start = step * median(upper);
  let reach = 1;
  while (reach < 1e30 && (imbalance(start - reach) > 0 || imbalance(start + reach) < 0)) reach *= 4;
  return bisect(imbalance, start - reach, start + reach, 11 + Math.log2(reach));
};

/** Minimum-rejection affinities: the trapezoid rule on the median of V. */
export const medianSlope: GainRule = (lower, upper, step) => (step * (median(lower) + median(upper))) / 2;

export function affinitiesBy(rule: GainRule, betas: Float64Array, potentials: Potentials): Float64Array {
  const affinities = new Float64Array(betas.length);
  for (let i = 1; i < betas.length; i++) {
    affinities[i] = affinities[i - 1] + rule(potentials[i - 1], potentials[i], betas[i] - betas[i - 1]);
  }
  return affinities;
}

/** Entry i − 1 is between levels i − 1 and i. */
export function rejectionsOf(
  betas: Float64Array,
  affinities: Float64Array,
  potentials: Potentials,
): { up: number; down: number }[] {
  return potentials.slice(1).map((upper, i) => {
    const step = betas[i + 1] - betas[i];
    const gain = affinities[i + 1] - affinities[i];
    return { up: rejectionRate(potentials[i], step, gain), down: rejectionRate(upper, -step, -gain) };
  });
}
