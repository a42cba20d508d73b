import { LARGEST, SMALLEST } from "./distributions/distribution.js";
import type { Site } from "./sites.js";
import type { HeldValue } from "./target.js";

/** The nearest that a beta or a dirichlet is sure to come to 1. */
const BELOW_ONE = 1 - Number.EPSILON;

function limitOf(value: number): number | undefined {
  if (Math.abs(value) === LARGEST || value === SMALLEST) return value;
  return value >= BELOW_ONE && value < 1 ? BELOW_ONE : undefined;
}

/** The coordinates behind a site's number k. Where they are fewer, as in a dirichlet, it follows from them all. */
function coordinatesOf({ offset, length = 1, size, coordinates, valueNames }: Site, k: number): number[] {
  if (size === undefined || coordinates.length === valueNames.length) return [offset + k];
  const dimension = coordinates.length / length;
  const start = offset + Math.floor(k / size) * dimension;
  return Array.from({ length: dimension }, (_, i) => start + i);
}

/** Those of the parameters' values, given in the order of their sites, that stand at a limit. */
export function heldValues(sites: readonly Site[], values: readonly number[]): HeldValue[] {
  const held: HeldValue[] = [];
  let next = 0;
  for (const site of sites) {
    for (const [k, name] of site.valueNames.entries()) {
      const limit = limitOf(values[next++]);
      if (limit !== undefined) held.push({ name, limit, coordinates: coordinatesOf(site, k) });
    }
  }
  return held;
}
