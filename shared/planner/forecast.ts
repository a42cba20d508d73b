import { randomStream } from "../math/random.js";
import { normalQuantile } from "../math/special.js";
import { mean, quantileOfSorted, sorted } from "../math/statistics.js";
import type { Platform, Totals } from "./schedule.js";
import { simulate, type Workload } from "./simulate.js";

const REPLICATIONS = 30;

/** The mean over the replications, and the range of the middle 80% of them. */
export interface Band {
  mean: number;
  lower: number;
  upper: number;
}

export function bandOf(values: readonly number[]): Band {
  const ascending = sorted(values);
  return { mean: mean(values), lower: quantileOfSorted(ascending, 0.1), upper: quantileOfSorted(ascending, 0.89) };
}

/**
 * Simulates the workload once for each replication. Its size is itself an estimate, so the replications take it from
 * evenly spaced quantiles of a log-normal distribution with that relative error.
 */
export function replicate(workload: Workload, relativeError: number, platform: Platform, seed: number): Totals[] {
  return Array.from({ length: REPLICATIONS }, (_, index) => {
    const logFactor = relativeError * normalQuantile((index + 0.5) / REPLICATIONS) - relativeError ** 2 / 2;
    const tours = Math.ceil(workload.tours * Math.exp(logFactor));
    return simulate({ ...workload, tours }, platform, randomStream(seed, "plan", index));
  });
}

/** The powers of two below a limit, then the limit. */
export function poolSizes(limit: number): number[] {
  return [...Array.from({ length: Math.ceil(Math.log2(limit)) }, (_, power) => 2 ** power), limit];
}
