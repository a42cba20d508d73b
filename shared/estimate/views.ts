import type { MethodSettings } from "../sampler/settings.js";
import type { Tuning } from "../tuning/tuning.js";
import { DRAW_HEAD, pruneDraws } from "./draws.js";
import { type Bin, binsOf } from "./histogram.js";
import type { Interval } from "./interval.js";
import { sumsOfQuantity } from "./moments.js";
import { sumsInPrefix } from "./prefix.js";
import { estimateQuantity } from "./quantity.js";
import { momentsOf, type TourSums } from "./sums.js";

/** A simple random sample of the visits to the target, in the order made; columns follow `quantityNames`. */
export function posteriorDraws({ draws, drawLimit, end }: TourSums): Float64Array[] {
  return pruneDraws(draws, drawLimit, end)
    .sort((a, b) => a[1] - b[1] || a[2] - b[2])
    .map((draw) => draw.subarray(DRAW_HEAD));
}

/** The tours' rejection rates; entry i − 1 is between levels i − 1 and i. */
export function rejectionRates({ levels }: TourSums): { up: number; down: number }[] {
  const { visits, proposedUp, rejectedUp, rejectedDown } = levels;
  return Array.from(visits.subarray(1), (upperVisits, i) => ({
    up: rejectedUp[i] / proposedUp[i],
    down: rejectedDown[i + 1] / (upperVisits - proposedUp[i + 1]),
  }));
}

/** A quantity's distribution over all visits, in bins of about equal mass; an atom has lower = upper. */
export function marginal({ histograms }: TourSums, quantity: number): Bin[] {
  return binsOf(histograms[quantity]);
}

/** A quantity's estimate after each power of two of tours, and after all. */
export function runningEstimates(
  sums: TourSums,
  { pilots }: Tuning,
  { confidence }: MethodSettings,
  quantity: number,
): { tours: number; mean: number; interval: Interval }[] {
  const bins = marginal(sums, quantity);
  const stages = sums.tree.prefixes
    .filter(({ size }) => size < sums.end)
    .map((prefix) => ({ tours: prefix.size, sums: sumsInPrefix(prefix, quantity) }));
  return [...stages, { tours: sums.end, sums: sumsOfQuantity(momentsOf(sums), quantity) }].flatMap((stage) => {
    const { mean, interval } = estimateQuantity(stage.sums, pilots[quantity], bins, confidence);
    return Number.isNaN(mean) ? [] : [{ tours: stage.tours, mean, interval }];
  });
}
