import { criticalValue } from "../sampler/effectiveness.js";
import { isWhole } from "../tuning/modes/partition.js";
import type { Tuning } from "../tuning/tuning.js";
import { probabilityInterval } from "./interval.js";
import { MODE_AT, type ModeMoments, meanAt, mergeByMode, VISITS_AT } from "./mode-moments.js";
import { EVIDENCE_AT, effectiveTours } from "./moments.js";
import type { QuantityEstimate } from "./quantity.js";
import type { ModeCounts, TourSums } from "./sums.js";

export interface ModeEstimate {
  /** The mode's share of the posterior, and the Monte Carlo standard error of that. */
  weight: { mean: number; mcse: number };
  /** Within the mode, by name, for a bounded number of quantities. */
  means: Record<string, number>;
  sds: Record<string, number>;
}

/** A ratio of tour sums, as for any quantity: the visits to the mode over all visits. */
function weightOf(counts: ModeCounts, mode: number, moments: Float64Array, confidence: number): ModeEstimate["weight"] {
  const visits = moments[EVIDENCE_AT];
  const mean = counts.visits[mode] / visits;
  const squaredResiduals =
    counts.squaredVisits[mode] - 2 * mean * counts.visitsByAll[mode] + mean ** 2 * moments[EVIDENCE_AT + 1];
  if (squaredResiduals > 0) return { mean, mcse: Math.sqrt(squaredResiduals) / visits };
  // The tours showed no spread, as when none met another mode. That is no certainty.
  const [lower, upper] = probabilityInterval(mean, effectiveTours(moments), confidence);
  return { mean, mcse: (upper - lower) / criticalValue(confidence) };
}

/** The modes that tours visited, heaviest first. Undefined if there were no visits, or tuning could not tell modes. */
export function estimateModes(
  sums: TourSums,
  moments: Float64Array,
  { partition, pilots, quantityNames }: Tuning,
  overall: QuantityEstimate[],
  confidence: number,
): ModeEstimate[] | undefined {
  if (!partition || sums.arrivals === 0) return undefined;
  const named = (statistic: (quantity: number, position: number) => number): Record<string, number> =>
    Object.fromEntries(partition.quantities.map((q, position) => [quantityNames[q], statistic(q, position)]));
  if (isWhole(partition)) {
    return [{ weight: { mean: 1, mcse: 0 }, means: named((q) => overall[q].mean), sds: named((q) => overall[q].sd) }];
  }
  const visited: ModeMoments[] = [];
  for (const { byMode = [] } of sums.tree.nodes) mergeByMode(visited, structuredClone(byMode));
  return visited
    .map((within) => ({
      weight: weightOf(sums.modes, within[MODE_AT], moments, confidence),
      means: named((q, position) => pilots[q].scale * within[meanAt(position)]),
      // One visit tells nothing of the spread, and gives NaN.
      sds: named((q, position) => pilots[q].scale * Math.sqrt(within[meanAt(position) + 1] / (within[VISITS_AT] - 1))),
    }))
    .sort((a, b) => b.weight.mean - a.weight.mean);
}
