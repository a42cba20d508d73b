import type { Random } from "../../math/random.js";

/** Up to this size, a count is drawn event by event. */
const FEW = 16;

/** Halves the trials at their median uniform, which is beta (Devroye 1986, X.4). */
export function drawBinomial(random: Random, trials: number, chance: number): number {
  if (trials <= FEW) {
    let count = 0;
    for (let i = 0; i < trials; i++) if (random.uniform() < chance) count++;
    return count;
  }
  const rank = Math.ceil(trials / 2);
  const below = random.gamma(rank);
  const median = below / (below + random.gamma(trials + 1 - rank));
  if (median >= chance) return drawBinomial(random, rank - 1, chance / median);
  return rank + drawBinomial(random, trials - rank, (chance - median) / (1 - median));
}

/** Counts the arrivals of a unit process before time `rate`, leaping over most with one gamma variate. */
export function drawPoisson(random: Random, rate: number): number {
  if (!(rate <= Number.MAX_SAFE_INTEGER)) return rate;
  if (rate <= FEW) {
    let count = 0;
    for (let time = random.exponential(); time < rate; time += random.exponential()) count++;
    return count;
  }
  const leap = Math.floor(0.875 * rate);
  const time = random.gamma(leap);
  return time < rate ? leap + drawPoisson(random, rate - time) : drawBinomial(random, leap - 1, rate / time);
}
