import type { Random } from "../math/random.js";
import { mean as average } from "../math/statistics.js";
import { weibullPartialMoment, weibullShape } from "./weibull-fit.js";

const BULK_SHARE = 0.8;
/** How many of a large batch's longest tours are drawn one by one, on average. */
const LONG_TOURS = 2;
/** The largest batch whose tours are all drawn one by one. */
const SMALL_BATCH = 20;

/** The seconds of one tour: the measured ones up to the 80th percentile, and that plus a Weibull variate above it. */
export interface TourTime {
  /** The measured seconds up to the threshold, in rising order. */
  bulk: readonly number[];
  threshold: number;
  /** The share of tours above the threshold: a fifth, or less where many tours tie with it. */
  tailShare: number;
  shape: number;
  scale: number;
  mean: number;
  sd: number;
}

/**
 * Fits the model to a sample of a run's tours. `mean` is that of all its tours: the sample may miss the few long ones
 * that decide it, so it sets the tail's scale.
 */
export function fitTourTime(sample: readonly number[], mean: number): TourTime {
  const sorted = sample.toSorted((a, b) => a - b);
  const percentile = sorted[Math.ceil(BULK_SHARE * sorted.length) - 1];
  const excesses = sorted.filter((seconds) => seconds > percentile).map((seconds) => seconds - percentile);
  const tailShare = excesses.length / sorted.length;
  const measuredBulk = sorted.slice(0, sorted.length - excesses.length);
  const meanWithoutExcess = (1 - tailShare) * average(measuredBulk) + tailShare * percentile;
  const tailExplainsMean = tailShare > 0 && mean > meanWithoutExcess;
  const stretch = tailExplainsMean ? 1 : mean / average(sorted);
  const meanExcess = tailShare > 0 ? (mean - stretch * meanWithoutExcess) / tailShare : 0;
  const shape = excesses.length > 1 ? weibullShape(excesses) : 1;
  const model = {
    bulk: measuredBulk.map((seconds) => stretch * seconds),
    threshold: stretch * percentile,
    tailShare,
    shape,
    scale: meanExcess / weibullPartialMoment(shape, 1, Infinity),
  };
  return { ...model, mean, sd: Math.sqrt(momentsBelow(model, 0).variance) };
}

type Mixture = Omit<TourTime, "mean" | "sd">;

/** The seconds that the given share of tours exceeds. */
export function secondsExceededBy(model: Mixture, share: number): number {
  const { bulk, threshold, tailShare, shape, scale } = model;
  if (share < tailShare) return threshold + scale * Math.log(tailShare / share) ** (1 / shape);
  return bulk[Math.min(bulk.length - 1, Math.floor(((1 - share) / (1 - tailShare)) * bulk.length))];
}

/** The mean and variance of the tours that are not among the longest `longShare`, which lies within the tail. */
function momentsBelow(model: Mixture, longShare: number): { mean: number; variance: number } {
  const { bulk, threshold, tailShare, shape, scale } = model;
  const limit = tailShare > 0 ? Math.log(tailShare / longShare) : 0;
  const [excess, squaredExcess] = [1, 2].map(
    (power) => tailShare * scale ** power * weibullPartialMoment(shape, power, limit),
  );
  const tail = tailShare - longShare;
  const first = (1 - tailShare) * average(bulk) + tail * threshold + excess;
  const second =
    (1 - tailShare) * average(bulk.map((seconds) => seconds ** 2)) +
    tail * threshold ** 2 +
    2 * threshold * excess +
    squaredExcess;
  const mean = first / (1 - longShare);
  return { mean, variance: Math.max(0, second / (1 - longShare) - mean ** 2) };
}

export type BatchTime = (tours: number, random: Random) => number;

/**
 * Draws the seconds of a batch in a time that does not grow with its size. Its few longest tours, which decide how
 * long the other workers wait for it, are drawn one by one; the sum of the rest is a gamma variate with their moments.
 */
export function batchTimes(model: TourTime): BatchTime {
  // The moments are integrals, so they are worked out once for each octave of sizes that is met.
  const byOctave: { longShare: number; mean: number; variance: number }[] = [];
  const shortTours = (octave: number): (typeof byOctave)[number] => {
    const longShare = Math.min(model.tailShare, LONG_TOURS / 2 ** octave);
    byOctave[octave] ??= { longShare, ...momentsBelow(model, longShare) };
    return byOctave[octave];
  };
  return (tours, random) => {
    let seconds = 0;
    if (tours <= SMALL_BATCH) {
      for (let tour = 0; tour < tours; tour++) seconds += secondsExceededBy(model, random.uniform());
      return seconds;
    }
    const { longShare, mean, variance } = shortTours(Math.round(Math.log2(tours)));
    // The gaps between long tours are geometric.
    const gap = (): number => Math.ceil(random.exponential() / -Math.log1p(-longShare));
    let short = tours;
    for (let index = gap(); index <= tours; index += gap()) {
      seconds += secondsExceededBy(model, longShare * random.uniform());
      short--;
    }
    if (short === 0 || variance === 0) return seconds + short * mean;
    return seconds + (variance / mean) * random.gamma((short * mean ** 2) / variance);
  };
}
