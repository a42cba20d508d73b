// Where to break an axis, so that modes which are narrow for their distance each get a part of it.

import { quantileOfSorted } from "../../shared/math/statistics.js";

/** One quantity within one of the result's modes. */
export interface ModeSummary {
  weight: number;
  mean: number;
  sd: number;
}

export interface Range {
  lower: number;
  upper: number;
}

/** Fewer draws than this, far from the rest, may be no more than a heavy tail. */
export const LEAST_CLUSTER = 10;
/** An axis is broken beside a piece that is this many times narrower than the gap, even if the next piece is wide. */
const NEEDLE_RATIO = 20;
/** A gap under this share of the whole range is not looked at. Even six pieces leave a wider one. */
const LEAST_GAP = 0.1;
/** A mode that the draws do not show gets this many standard deviations on each side. */
const MODE_REACH = 3.5;

export const holds = ({ lower, upper }: Range, value: number): boolean => lower <= value && value <= upper;

const widthOf = ({ lower, upper }: Range): number => upper - lower;

/** The range of ascending values, less any that lie far out: beyond about five standard deviations of a normal. */
function bulkOf(values: Float64Array): Range {
  const [low, high] = [0.1, 0.89].map((p) => quantileOfSorted(values, p));
  const fences = { lower: low - 1.5 * (high - low), upper: high + 1.5 * (high - low) };
  const within = values.filter((value) => holds(fences, value));
  return { lower: within[0], upper: within[within.length - 1] };
}

/** Whether the gap between two ranges is wider than both together, or would leave one of them a mere line. */
function areApart(below: Range, above: Range): boolean {
  const gap = above.lower - below.upper;
  const [narrow, wide] = [widthOf(below), widthOf(above)].sort((a, b) => a - b);
  return gap > narrow + wide || (gap > wide / 2 && gap > NEEDLE_RATIO * narrow);
}

/** Joins those of the ascending ranges that are too near each other for a break. */
function joinNear(ranges: readonly Range[]): Range[] {
  const near = ranges.findIndex((range, k) => k > 0 && !areApart(ranges[k - 1], range));
  if (near < 0) return [...ranges];
  const joined = { lower: ranges[near - 1].lower, upper: Math.max(ranges[near - 1].upper, ranges[near].upper) };
  return joinNear(ranges.toSpliced(near - 1, 2, joined));
}

function clustersOf(values: Float64Array): Range[] {
  const last = values.length - LEAST_CLUSTER;
  let cut = LEAST_CLUSTER;
  for (let k = cut; k <= last; k++) if (values[k] - values[k - 1] > values[cut] - values[cut - 1]) cut = k;
  const isGap = cut <= last && values[cut] - values[cut - 1] > LEAST_GAP * (values[last] - values[LEAST_CLUSTER - 1]);
  if (!isGap) return [bulkOf(values)];
  return joinNear([...clustersOf(values.subarray(0, cut)), ...clustersOf(values.subarray(cut))]);
}

/** The ranges that hold the ascending draws' clusters, and every mode that is too light to have a cluster. */
export function rangesOf(draws: Float64Array, modes: readonly ModeSummary[]): Range[] {
  const clusters = clustersOf(draws);
  const unseen = modes
    .map(({ mean, sd }) => ({ lower: mean - MODE_REACH * (sd || 0), upper: mean + MODE_REACH * (sd || 0) }))
    // A mode that reaches from one cluster to another has several hills in this quantity, and its mean is in none.
    .filter(
      ({ lower, upper }) => !clusters.some((cluster) => holds({ lower, upper }, (cluster.lower + cluster.upper) / 2)),
    )
    .filter(({ lower, upper }) => !clusters.some((cluster) => holds(cluster, (lower + upper) / 2)));
  return joinNear([...clusters, ...unseen].sort((a, b) => a.lower - b.lower));
}
