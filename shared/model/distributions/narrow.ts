// A prior whose scale is far below the spacing of doubles at its location, as under a vague prior on that scale. Every
// draw would equal the location, where the density grows without bound as the scale shrinks, and a tour would never
// get away. So the coordinate is spread out to a width that doubles resolve, and is shrunk back to give the value.

import type { LogDensityAccumulator, Univariate } from "./distribution.js";

/** A thousand times the relative spacing of doubles. */
const RESOLUTION = 2 ** -42;

/** The scale of the coordinate: that of the value, unless it is too narrow. A scale of 0 stays impossible. */
export function coordinateScale(location: number, scale: number): number {
  const least = RESOLUTION * Math.abs(location);
  return scale < least && scale > 0 ? least : scale;
}

/** `constrain` for a coordinate that follows `wide`: the prior with its scale divided by `shrinkage`. */
export function narrowValue(
  wide: Univariate,
  location: number,
  shrinkage: number,
  coordinate: number,
  accumulator: LogDensityAccumulator,
): number {
  wide.constrain(coordinate, accumulator);
  if (!(accumulator.logDensity > -Infinity)) return 1;
  return wide.constrain(location + shrinkage * (coordinate - location), { logDensity: 0 });
}
