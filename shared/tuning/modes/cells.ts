import type { ComponentShape } from "../../sampler/references/component.js";
import type { MixtureShape } from "../../sampler/references/mixture.js";
import { Hill, type Range } from "./hill.js";
import { VALLEY_DEPTH } from "./pass.js";

/** A component is cut this many times in a row at most, and so into 16 cells. */
const MAX_CUTS = 4;
const GAPS_TRIED = 8;
/** A side with less of the component than this is a few stray draws, and the gap before them is chance. */
const MIN_SIDE = 0.02;
/** A component that no draw fell in still has this part of its weight in the mixture. */
const LEAST_WEIGHT = 1e-3;

/** A component of the mixture, or the part of it in which some integers lie within ranges. */
export interface Cell {
  component: number;
  ranges: Range[];
}

/** Where an integer might be cut: at its widest gaps. Each value given starts the upper side. */
function cutsOf(values: number[]): number[] {
  const gaps = values.slice(1).map((value, i) => ({ value, width: value - values[i] }));
  return gaps
    .sort((a, b) => b.width - a.width)
    .slice(0, GAPS_TRIED)
    .map(({ value }) => value);
}

function cut(shape: ComponentShape, ranges: Range[]): Range[][] {
  if (ranges.length === MAX_CUTS || shape.tables.length === 0) return [ranges];
  const z = new Float64Array(shape.center.length);
  for (const { coordinate, values } of new Hill(shape, 1, ranges).integers) {
    for (const at of cutsOf(values)) {
      const sides = [
        [...ranges, { coordinate, lower: -Infinity, upper: at }],
        [...ranges, { coordinate, lower: at, upper: Infinity }],
      ];
      const [a, b] = sides.map((side) => new Hill(shape, 1, side));
      // Half way, the squared radius is a quarter of that at the other top, and the fall is half of that.
      const fall = Math.min(a.standardize(b.top, z), b.standardize(a.top, z)) / 8;
      if (fall > VALLEY_DEPTH && Math.min(a.share, b.share) >= MIN_SIDE)
        return sides.flatMap((side) => cut(shape, side));
    }
  }
  return [ranges];
}

/** One component can hold several modes, since its real coordinates may follow a flag. It is cut where they jump. */
export function cellsOf({ components }: MixtureShape): Cell[] {
  return components.flatMap((shape, component) => cut(shape, []).map((ranges) => ({ component, ranges })));
}

/** `fitted` gives each component's share of the posterior. */
export function hillsOf(
  { weights, components }: MixtureShape,
  fitted: readonly { share: number }[],
  cells: readonly Cell[],
): Hill[] {
  return cells.map(
    ({ component: k, ranges }) => new Hill(components[k], Math.max(fitted[k].share, LEAST_WEIGHT * weights[k]), ranges),
  );
}
