// From a prior's stored quantiles to what a figure draws of it.

import { PRIOR_LEVELS } from "../../shared/estimate/prior-quantiles.js";
import { countAtMost } from "../../shared/math/statistics.js";
import { holds } from "./pieces.js";
import { type Piece, placeIn, spacingOf, type View } from "./view.js";

/** A density is taken over this many stored quantiles on each side, which evens out the noise of the draws. */
const WINDOW = 5;
/** A density this far below that of the wider window is no longer noise. */
const FALLING = 0.6;
/** The quantiles give the probability of each value only where there are few. */
const MOST_ATOMS = 12;
const POINTS = 60;

/** The prior's quantile nearest to a level. */
export function priorQuantile(quantiles: Float64Array, level: number): number {
  const distances = PRIOR_LEVELS.map((each) => Math.abs(each - level));
  return quantiles[distances.indexOf(Math.min(...distances))];
}

/** The density as a function, on the scale that `onScale` maps to. It is 0 beyond the least and the greatest draw. */
function priorDensity(quantiles: Float64Array, onScale = (value: number): number => value): (value: number) => number {
  const last = quantiles.length - 1;
  const at = quantiles.map(onScale);
  const between = (from: number, to: number): number => {
    const density = (PRIOR_LEVELS[to] - PRIOR_LEVELS[from]) / (at[to] - at[from]);
    return Number.isFinite(density) ? density : 0;
  };
  const densities = at.map((_, k) => {
    // Towards an end the window narrows so as to stay centred. It keeps enough draws, unless a tail is plainly falling.
    const half = Math.min(WINDOW, k, last - k);
    const wide = between(Math.min(k - half, last - WINDOW - 1), Math.max(k + half, WINDOW + 1));
    const near = between(Math.max(0, k - 1), Math.min(last, k + 1));
    return half < WINDOW && near < FALLING * wide ? near : wide;
  });
  return (value) => {
    if (!holds({ lower: quantiles[0], upper: quantiles[last] }, value)) return 0;
    const k = Math.min(last - 1, countAtMost(quantiles, value) - 1);
    const part = (onScale(value) - at[k]) / (at[k + 1] - at[k]) || 0;
    return densities[k] + part * (densities[k + 1] - densities[k]);
  };
}

/** Each stored quantile stands for the mass halfway to its neighbours. */
const levelBelow = (k: number): number => ((PRIOR_LEVELS[k - 1] ?? 0) + (PRIOR_LEVELS[k] ?? 1)) / 2;

/** Spreads the mass of each integer evenly to half a unit on each side, since equal quantiles give no density. */
function withoutTies(quantiles: Float64Array): Float64Array {
  if (!quantiles.every(Number.isInteger)) return quantiles;
  return quantiles.map(
    (value, k) => value - 0.5 + (PRIOR_LEVELS[k] - levelBelow(quantiles.indexOf(value))) / massAt(quantiles, value),
  );
}

function massAt(quantiles: Float64Array, value: number): number {
  const first = quantiles.indexOf(value);
  return first < 0 ? 0 : levelBelow(quantiles.lastIndexOf(value) + 1) - levelBelow(first);
}

/** The prior along a piece, as places on the axis with heights in the units of its bars. */
export function priorHeights(quantiles: Float64Array, view: View, piece: Piece): { at: number; height: number }[] {
  const { lower, upper, from, to, bins } = piece;
  const isLog = view.scale === "log";
  const density = isLog ? priorDensity(quantiles, Math.log) : priorDensity(withoutTies(quantiles));
  if (view.scale === "atoms") {
    const isFew = new Set(quantiles).size <= MOST_ATOMS;
    const values = new Set([
      ...bins.map((bin) => bin.lower),
      ...(isFew ? quantiles.filter((value) => holds(piece, value)) : []),
    ]);
    return [...values].map((value) => ({
      at: placeIn(view, piece, value),
      height: isFew ? massAt(quantiles, value) : density(value) * spacingOf(bins),
    }));
  }
  const perUnit = (isLog ? Math.log(upper / lower) : upper - lower) / (to - from);
  return Array.from({ length: POINTS + 1 }, (_, k) => {
    const value = isLog ? lower * (upper / lower) ** (k / POINTS) : lower + ((upper - lower) * k) / POINTS;
    return { at: placeIn(view, piece, value), height: density(value) * perUnit };
  });
}
