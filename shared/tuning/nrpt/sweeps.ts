import { rankCorrelation } from "../../math/statistics.js";
import { FEW_PARAMETERS } from "../../model/gradient-count.js";
import type { Target } from "../../model/target.js";
import { integerIndices } from "../../sampler/kernels/slice/beside.js";

/** Past this a level is better served by more tours. */
const MAX_SWEEPS = 32;
/** The sweeps that a model of many labels makes at least, on the way up from the reference. */
const LABEL_SWEEPS = 8;

/**
 * The fewest sweeps at each of so many levels, where trajectories move the real parameters. Many labels, updated one at
 * a time, are slow to reach a region in which most of them differ. Tuning's short chains may never have seen it, and V
 * does not show how slow they are, as it is mostly the labels' own noise. Tours of a step or two would miss it too.
 */
export function leastSweepsBesideTrajectories(target: Target, levels: number): number {
  return integerIndices(target).length > FEW_PARAMETERS ? Math.ceil(LABEL_SWEEPS / levels) : 1;
}

/**
 * The fewest sweeps that bring the autocorrelation of V to `maxCorrelation`, from V before and after one sweep and
 * a geometric decay. Ranks stand in for V, whose tails may be too heavy for a correlation.
 */
export function tuneSweeps(before: Float64Array, after: Float64Array, maxCorrelation: number): number {
  const correlation = rankCorrelation(before, after);
  if (correlation <= maxCorrelation) return 1;
  return correlation < 1
    ? Math.min(MAX_SWEEPS, Math.ceil(Math.log(maxCorrelation) / Math.log(correlation)))
    : MAX_SWEEPS;
}
