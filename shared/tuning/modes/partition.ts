import { dot } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { leadingQuantities } from "../../names.js";
import { type AnyComponent, isConditional, type Mixture, type MixtureShape } from "../../sampler/references/mixture.js";
import { type Cell, cellsOf, hillsOf } from "./cells.js";
import { groupHills } from "./group.js";

/** Means within modes are kept for this many quantities, and for fewer where there would be too many in all. */
const MOST_QUANTITIES = 32;
const MOST_MEANS = 2048;

/** How the posterior is divided into modes. It is fixed with the rest of tuning, before the first tour. */
export interface Partition {
  count: number;
  /** The parts of the mixture, each with its mode. Empty where the search found one mode only. */
  cells: (Cell & { mode: number })[];
  /** Whether there are more modes than these, so that a visit far from every component belongs to none. */
  isPartial: boolean;
  /** The indices of the quantities whose means are kept within each mode. */
  quantities: number[];
}

/** What tuning knows of the modes. */
interface Known {
  mixture?: MixtureShape;
  /** One for each component. */
  modes: readonly { share: number }[];
  search?: { modesFound: number; isComplete: boolean };
}

function cellsByMode({ coordinates }: Target, { mixture, modes, search }: Known): Partition["cells"] | undefined {
  const expected = search?.isComplete ? search.modesFound : Infinity;
  if (expected <= 1) return [];
  if (!mixture) return undefined;
  // Tuning gives each mode one component of this family.
  if (isConditional(mixture.components[0])) return modes.map((_, mode) => ({ component: mode, ranges: [], mode }));
  const cells = cellsOf(mixture);
  const modeOf = cells.length > 1 ? groupHills(hillsOf(mixture, modes, cells), coordinates, expected) : [0];
  return cells.map((cell, index) => ({ ...cell, mode: modeOf[index] }));
}

/** Undefined where nothing tells how many modes there are, or which visit belongs to which. Evaluates no model. */
export function partitionOf(target: Target, known: Known): Partition | undefined {
  const cells = cellsByMode(target, known);
  if (!cells) return undefined;
  const count = Math.max(0, ...cells.map(({ mode }) => mode)) + 1;
  const most = Math.min(MOST_QUANTITIES, Math.ceil(MOST_MEANS / count));
  const quantities = leadingQuantities(target.quantityNames, most);
  return { count, cells, isPartial: known.search?.isComplete === false, quantities };
}

/** Whether every visit is in the one mode, so that tours need not tell. */
export function isWhole({ count, isPartial }: Partition): boolean {
  return count === 1 && !isPartial;
}

export const NO_MODE = -1;

/** Gives the mode of a point: that of the component most responsible for it, or `NO_MODE`. */
export function modeFinder(mixture: Mixture, { cells, isPartial }: Partition): (x: Float64Array) => number {
  const { components } = mixture;
  const byComponent = components.map((): Partition["cells"] => []);
  for (const cell of cells) byComponent[cell.component].push(cell);
  const z = new Float64Array(components[0].size);
  // A normal's squared radius passes this less often than once in ten million draws, in any dimension.
  const farOut = z.length + 5 * Math.sqrt(2 * z.length) + 25;
  const reaches = (component: AnyComponent, x: Float64Array): boolean => {
    component.logDensity(x, z);
    return dot(z, z) < farOut;
  };
  return (x) => {
    let k = mixture.classify(x);
    if (isPartial && !reaches(components[k], x)) k = components.findIndex((component) => reaches(component, x));
    if (k < 0) return NO_MODE;
    for (const { ranges, mode } of byComponent[k]) {
      if (ranges.every(({ coordinate, lower, upper }) => lower <= x[coordinate] && x[coordinate] < upper)) return mode;
    }
    return NO_MODE;
  };
}
