import { mean, variance } from "../../../math/statistics.js";
import { type Warp, warped } from "../../../sampler/references/warp.js";
import { inflationOf } from "./selection.js";

const LIMITS = { skew: 0.7, tail: 0.4 };
/** Near no warp, the skewness and the excess kurtosis grow at these rates with its two terms. */
const RATES = { skew: 1.7, tail: 6 };
const MATCHING_STEPS = 6;
/** An estimate is shrunk to 0 within this many standard errors of it. */
const SHRINKAGE = 2;

/** The trapezoid rule for a standard normal, which is exact to many digits for smooth functions. */
const NODES = Array.from({ length: 29 }, (_, i) => (i - 14) / 2);
const WEIGHTS = NODES.map((z) => Math.exp(-0.5 * z * z) / Math.sqrt(8 * Math.PI));

function momentsOf(warp: Warp): { mean: number; sd: number; skewness: number; kurtosis: number } {
  let [first, second, third, fourth] = [0, 0, 0, 0];
  for (let i = 0; i < NODES.length; i++) first += WEIGHTS[i] * warped(warp, NODES[i]);
  for (let i = 0; i < NODES.length; i++) {
    const gap = warped(warp, NODES[i]) - first;
    const term = WEIGHTS[i] * gap * gap;
    second += term;
    third += term * gap;
    fourth += term * gap * gap;
  }
  const sd = Math.sqrt(second);
  return { mean: first, sd, skewness: third / (second * sd), kurtosis: fourth / (second * second) - 3 };
}

function shrunkMean(terms: Float64Array): number {
  const estimate = mean(terms);
  const squaredError = (variance(terms) * inflationOf(terms)) / terms.length;
  return estimate * Math.max(0, 1 - (SHRINKAGE ** 2 * squaredError) / estimate ** 2) || 0;
}

/**
 * A warp of mean 0 with the skewness and kurtosis of standardized residuals z, and its sd. Nothing, if it would gain
 * under `leastGain` nats. `controlled` is z plus a multiple `control` of its score.
 */
export function fitWarp(
  z: Float64Array,
  controlled: Float64Array,
  control: number,
  { leastGain, leastTail }: { leastGain: number; leastTail: number },
): { warp: Warp; sd: number } | undefined {
  const [cubes, fourths] = [new Float64Array(z.length), new Float64Array(z.length)];
  for (let t = 0; t < z.length; t++) {
    cubes[t] = z[t] * z[t] * controlled[t];
    fourths[t] = cubes[t] * z[t] - 3 * (1 - control);
  }
  // Noise in one coordinate costs little. It is over thousands that it adds up.
  const estimate = leastTail > 0 ? mean : shrunkMean;
  const [skewness, kurtosis] = [estimate(cubes), Math.max(0, estimate(fourths))];
  if (leastTail === 0 && !(skewness ** 2 / 12 + kurtosis ** 2 / 48 > leastGain)) return undefined;

  const warp = { shift: 0, skew: 0, tail: leastTail };
  for (let step = 0; step < MATCHING_STEPS; step++) {
    const now = momentsOf(warp);
    const tail = warp.tail + (kurtosis - now.kurtosis) / (RATES.tail + 2 * now.kurtosis);
    warp.skew = Math.min(LIMITS.skew, Math.max(-LIMITS.skew, warp.skew + (skewness - now.skewness) / RATES.skew));
    warp.tail = Math.min(LIMITS.tail, Math.max(leastTail, tail));
  }
  const moments = momentsOf(warp);
  return { warp: { ...warp, shift: -moments.mean }, sd: moments.sd };
}
