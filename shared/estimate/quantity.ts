import { criticalValue } from "../sampler/effectiveness.js";
import type { Pilot } from "../tuning/pilot.js";
import { type Bin, quantileOf } from "./histogram.js";
import { type Interval, intervalOffsets, probabilityInterval, standardError } from "./interval.js";
import type { QuantitySums } from "./moments.js";

const PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.95];
/** With fewer effective events than this, the measured variance of a probability is no guide. */
const FEW_EVENTS = 10;

/** A Monte Carlo estimate. */
export interface Estimate {
  mean: number;
  /** The Monte Carlo standard error of `mean`. */
  mcse: number;
  /** Where the exact value lies, at the run's confidence. It shrinks with more tours. */
  interval: Interval;
}

export interface QuantityEstimate extends Estimate {
  /** The posterior standard deviation. */
  sd: number;
  /** The independent draws that would give the same `mcse`. */
  ess: number;
  /** Of the posterior, by probability. */
  quantiles: Record<string, number>;
}

function isIndicator(bins: Bin[]): boolean {
  return bins.length > 0 && bins.every(({ lower, upper }) => lower === upper && (lower === 0 || lower === 1));
}

export function estimateQuantity(
  { ratio, sd: scaledSd, effectiveTours }: QuantitySums,
  { shift, scale, isFixed }: Pilot,
  bins: Bin[],
  confidence: number,
): QuantityEstimate {
  const quantiles = Object.fromEntries(PROBABILITIES.map((p) => [String(p), quantileOf(bins, p)]));
  if (!Number.isFinite(ratio.value)) {
    return {
      mean: Number.NaN,
      sd: Number.NaN,
      mcse: Number.NaN,
      interval: [Number.NaN, Number.NaN],
      ess: Number.NaN,
      quantiles,
    };
  }
  const mean = shift + scale * ratio.value;
  const sd = scale * scaledSd;
  const mcse = scale * standardError(ratio);
  const ess = mcse > 0 ? (sd / mcse) ** 2 : effectiveTours;
  if (!isFixed && isIndicator(bins) && ess * Math.min(mean, 1 - mean) < FEW_EVENTS) {
    const interval = probabilityInterval(mean, Math.min(ess, effectiveTours), confidence);
    return {
      mean,
      sd,
      mcse: mcse > 0 ? mcse : (interval[1] - interval[0]) / criticalValue(confidence),
      interval,
      ess,
      quantiles,
    };
  }
  const [below, above] = intervalOffsets(ratio, confidence);
  return { mean, sd, mcse, interval: [mean + scale * below, mean + scale * above], ess, quantiles };
}
