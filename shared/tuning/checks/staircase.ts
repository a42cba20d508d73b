// What tells an edge made by rounding from one that the model means. A probability that is about to round to zero takes
// the values 1, 2, 3, … times the least that it can have: 1e-16 for a difference from 1, or 5e-324 before underflow.
// So, coming in from such an edge, the log likelihood jumps up by log 2, then by log 3/2, on top of its smooth terms.

import { median } from "../../math/statistics.js";

/**
 * The distances from the edge that are searched, in widths of the posterior. Much data make it far narrower than a
 * step.
 */
const NEAREST = 2 ** -8;
const FARTHEST = 2 ** 24;
/** A fourth difference below this hides no jump that counts. */
const SMOOTH = 0.05;
/** Each halving divides a smooth term's fourth difference by 16 and leaves a jump's as it is. */
const HALVINGS = 12;
const MOST_JUMPS = 8;
const SECOND_TO_FIRST = Math.log(3 / 2) / Math.log(2);
const TOLERANCE = 0.005;
/** The largest factor by which a product may have been multiplied after its rounding, and still be recognized. */
const MOST_MULTIPLE = 100;
/** A product that underflows has a log below −744. The rest is room for other terms. */
const LOG_UNDERFLOW = -600;

interface Jump {
  distance: number;
  size: number;
}

/** Adds the jumps in a stretch to `jumps`, nearest first. `values` are at five even steps along it. */
function scan(
  logDensity: (distance: number) => number,
  start: number,
  length: number,
  values: number[],
  halvings: number,
  jumps: Jump[],
): void {
  const [a, b, c, d, e] = values;
  const defect = Math.abs(a - 4 * b + 6 * c - 4 * d + e);
  if (!(defect > SMOOTH && defect < Infinity) || jumps.length === MOST_JUMPS) return;
  if (halvings === 0) {
    const rises = [b - a, c - b, d - c, e - d];
    jumps.push({ distance: start, size: e - a - 4 * median(rises) });
    return;
  }
  const at = (eighths: number): number => logDensity(start + (eighths * length) / 8);
  scan(logDensity, start, length / 2, [a, at(1), b, at(3), c], halvings - 1, jumps);
  scan(logDensity, start + length / 2, length / 2, [c, at(5), d, at(7), e], halvings - 1, jumps);
}

/** Whether two jumps lead from one whole number to a second and a third, as 2, 5, 7 do for 2.3 × (1, 2, 3) rounded. */
function joinWholeNumbers(first: number, second: number): boolean {
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < TOLERANCE;
  for (let k = 1; k <= MOST_MULTIPLE; k++) {
    if (isWhole(k * Math.exp(first)) && isWhole(k * Math.exp(first + second))) return true;
  }
  return false;
}

/**
 * Whether two of the jumps are the lowest steps of rounding. Several equal terms multiply both sizes, and other terms
 * put their own steps between. A tail falls ever faster, so the second step is the shorter, unlike a staircase of the
 * model's own such as `ceil(x)`.
 */
function hasLowestSteps(jumps: Jump[], mayUnderflow: boolean): boolean {
  return jumps.some((first, i) =>
    jumps.slice(i + 1).some((second) => {
      if (!(first.size > 0 && second.size > 0 && second.distance < 1.9 * first.distance)) return false;
      const isMultiple = Math.abs(second.size / first.size - SECOND_TO_FIRST) < TOLERANCE;
      return isMultiple || (mayUnderflow && first.size < Math.log(4) && joinWholeNumbers(first.size, second.size));
    }),
  );
}

/**
 * Whether the log likelihood climbs the steps of rounding as it leaves an edge. `logLikelihood` takes the distance from
 * the edge in widths of the posterior, and gives NaN where the search should go no further.
 */
export function climbsRoundingSteps(logLikelihood: (distance: number) => number): boolean {
  const jumps: Jump[] = [];
  let last = logLikelihood(NEAREST);
  const mayUnderflow = last < LOG_UNDERFLOW;
  for (let start = NEAREST; start < FARTHEST && !Number.isNaN(last) && jumps.length < MOST_JUMPS; start *= 2) {
    const values = [last, ...[1.25, 1.5, 1.75, 2].map((factor) => logLikelihood(factor * start))];
    scan(logLikelihood, start, start, values, HALVINGS, jumps);
    if (hasLowestSteps(jumps, mayUnderflow)) return true;
    last = values[4];
  }
  return false;
}
