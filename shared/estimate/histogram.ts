import { exponentOf, powerOfTwo } from "../math/binary.js";
import type { Pilot } from "../tuning/pilot.js";

/**
 * For each bin of a quantity's pilot: the visits, and the least and greatest value seen. None of the three
 * depends on the order of merging, and the last two show atoms and the gaps between modes.
 */
export type Histogram = Float64Array;

export interface Bin {
  lower: number;
  upper: number;
  share: number;
}

export function newHistogram({ edges }: Pilot): Histogram {
  return new Float64Array(3 * (edges.length + 1));
}

export function addToBin(histogram: Histogram, at: number, count: number, least: number, greatest: number): void {
  const isFirst = histogram[at] === 0;
  histogram[at] += count;
  if (isFirst || least < histogram[at + 1]) histogram[at + 1] = least;
  if (isFirst || greatest > histogram[at + 2]) histogram[at + 2] = greatest;
}

/** How many edges are at most `value`. The search has no branch on the value, since none could be predicted. */
function binOf(edges: Float64Array, value: number): number {
  if (edges.length === 0) return 0;
  let low = 0;
  for (let span = edges.length; span > 1; ) {
    const half = span >> 1;
    low += half & -+(edges[low + half] <= value);
    span -= half;
  }
  return low + +(edges[low] <= value);
}

export function addValue(histogram: Histogram, { edges }: Pilot, value: number): void {
  // Adding zero turns −0 into 0: the two compare equal, so whichever came first would stay.
  if (!Number.isNaN(value)) addToBin(histogram, 3 * binOf(edges, value), 1, value + 0, value + 0);
}

export function addHistogram(into: Histogram, other: Histogram): void {
  for (let at = 0; at < other.length; at += 3) {
    if (other[at] > 0) addToBin(into, at, other[at], other[at + 1], other[at + 2]);
  }
}

/** A bin's values span at least 2⁶ steps of its grid. */
const GRID_BITS = 6;
/** Ranges beyond 2 to the ± this have no grid, whose arithmetic would leave the doubles. */
const MOST_EXPONENT = 1000;

/** The exponent of the largest power of two that has 64 whole steps from `lower` to `upper`; none for a single value. */
export function gridExponent(lower: number, upper: number): number | undefined {
  const exponent = exponentOf(upper - lower) - GRID_BITS;
  if (Math.abs(exponent) > MOST_EXPONENT) return undefined;
  const step = powerOfTwo(exponent);
  return Math.floor(upper / step) - Math.ceil(lower / step) >= 1 << GRID_BITS ? exponent : exponent - 1;
}

/**
 * Draws each bin's least and greatest value in to its grid, by under 1/64 of the distance between them, so that they take
 * two bytes to store. Counts, single values, close integers and the two outermost bins stay exact. More values only
 * coarsen a grid, and each grid lies within the finer ones, so rounding before a merge leaves no trace after the next.
 */
export function coarsenHistogram(histogram: Histogram): void {
  let first = 0;
  let last = histogram.length - 3;
  while (first < last && histogram[first] === 0) first += 3;
  while (first < last && histogram[last] === 0) last -= 3;
  for (let at = first + 3; at < last; at += 3) {
    const exponent = gridExponent(histogram[at + 1], histogram[at + 2]);
    if (exponent === undefined) continue;
    const step = powerOfTwo(exponent);
    histogram[at + 1] = Math.ceil(histogram[at + 1] / step) * step + 0;
    histogram[at + 2] = Math.floor(histogram[at + 2] / step) * step + 0;
  }
}

/** The bins that are not empty, in order. */
export function binsOf(histogram: Histogram): Bin[] {
  const bins: Bin[] = [];
  let total = 0;
  for (let at = 0; at < histogram.length; at += 3) {
    total += histogram[at];
    if (histogram[at] > 0) bins.push({ lower: histogram[at + 1], upper: histogram[at + 2], share: histogram[at] });
  }
  for (const bin of bins) bin.share /= total;
  return bins;
}

export function quantileOf(bins: Bin[], probability: number): number {
  let left = probability;
  for (const { lower, upper, share } of bins) {
    if (left <= share) {
      if (lower === upper) return lower;
      const value = lower + ((upper - lower) * left) / share;
      return Number.isInteger(lower) && Number.isInteger(upper) ? Math.round(value) : value;
    }
    left -= share;
  }
  return Number.NaN;
}
