import type { Coordinate, Target } from "../../model/target.js";
import type { Point, Surface } from "./surface.js";

/** Up to this many values of an integer are all tried; of more, those a power of two away. */
const FEW_VALUES = 8;
const MAX_LEAP = 2 ** 20;
/** A move must gain this much, in nats, so that rounding moves nothing. */
const LEAST_GAIN = 1e-4;
/** With up to this many combinations of the integers' values, each one's peaks are listed. */
const MAX_COMBINATIONS = 64;

type Range = { lower: number; upper: number };

/** Whether the integers have so few combinations of values that the search can list the peaks of each. */
export function hasFewCombinations({ coordinates }: Target): boolean {
  const count = coordinates.reduce(
    (product, c) => (c.kind === "integer" ? product * (c.upper - c.lower + 1) : product),
    1,
  );
  return count <= MAX_COMBINATIONS;
}

/** Whether a coordinate is an integer with too many values to try them all, as a count or a change point is. */
export function isWide(coordinate: Coordinate): boolean {
  return coordinate.kind === "integer" && coordinate.upper - coordinate.lower >= FEW_VALUES;
}

/** About how many other values of an integer one look around tries. */
export function valuesTried({ lower, upper }: Range): number {
  return upper - lower < FEW_VALUES ? upper - lower : 2 * Math.ceil(Math.log2(Math.min(MAX_LEAP, upper - lower)));
}

/**
 * Takes each of `integers` in turn to its best value among those tried, in the surface's state. Returns `from` itself
 * if none changed.
 */
export function climbIntegers({ coordinates }: Target, surface: Surface, from: Point, integers: number[]): Point {
  const { x } = surface;
  let { height } = from;
  for (const k of integers) {
    const { lower, upper } = coordinates[k] as Range;
    const isSparse = isWide(coordinates[k]);
    let best = x[k];
    // After a leap the top is nearer than that leap was long, so each look around is shorter than the last.
    for (let reach = Math.min(MAX_LEAP, upper - lower); reach >= 1; ) {
      const center = best;
      for (let leap = 1; leap <= reach; leap += isSparse ? leap : 1) {
        for (const value of [center - leap, center + leap]) {
          if (value < lower || value > upper) continue;
          x[k] = value;
          const tried = surface.height(from.y);
          if (tried > height + LEAST_GAIN) [best, height] = [value, tried];
        }
      }
      reach = isSparse ? Math.abs(best - center) / 2 : 0;
    }
    x[k] = best;
  }
  return height === from.height ? from : { y: from.y, height };
}
