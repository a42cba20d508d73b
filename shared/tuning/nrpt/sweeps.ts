import { rankCorrelation } from "../../math/statistics.js";

/** Past this a level is better served by more tours. */
const MAX_SWEEPS = 32;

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
