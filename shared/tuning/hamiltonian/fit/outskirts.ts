// Under a vague prior a scale's posterior can have a long low shelf, which holds much mass and which short chains seldom
// reach. The later coordinates' laws hold out there, so draws of the component with that scale held far out weigh it,
// and a copy of the component with that scale moved covers it.
import type { Random } from "../../../math/random.js";
import { logSumExp } from "../../../math/special.js";
import { sum } from "../../../math/statistics.js";
import type { Path } from "../../../sampler/path.js";
import type { ConditionalComponent } from "../../../sampler/references/conditional.js";
import { type ConditionalShape, SMOOTH_FEATURES } from "../../../sampler/references/conditional-shape.js";
import type { Terms } from "../../../sampler/references/terms.js";
import { constant, termsOf } from "./terms.js";

/** The bounds of the cells in a standard coordinate, on either side. A heavy tail makes the last some 50 sds out. */
const BOUNDS = [2.2, 2.9, 3.7, 4.7, 6, 7.7, 10, 13, 17];
const CELLS_A_SIDE = BOUNDS.length - 1;
export const CELLS = 2 * CELLS_A_SIDE;
/** A cell is neglected if it holds this share of the mode, and so many times what the component gives it. */
const NEGLECT = { share: 1e-4, factor: 10 };
/** A copy's sd is at least this share of its distance, since the cells are as wide and the shelf may go on. */
const LEAST_SPREAD = 0.4;
/** The weight of a copy beside the component's own. One draw weighs a cell only roughly. */
const WEIGHT = { least: 0.03, most: 1 };

/** Among so many first coordinates, those on which so many others depend. */
const HYPERPARAMETERS = { most: 8, children: 4 };

/** A cell's standardized coordinate, and the logarithms of the posterior's mass there and of the component's. */
export interface Cell {
  u: number;
  logMass: number;
  logShare: number;
}

/** A normal law for the conditional at `position`, and the mass that it covers beside the rest of the mode's. */
export interface Outskirt {
  position: number;
  mean: number;
  sd: number;
  weight: number;
}

/** Weighs a cell from one draw. They are numbered by position in the map, then by side, then outwards. */
export function weighCell(
  path: Path,
  shape: ConditionalShape,
  component: ConditionalComponent,
  cell: number,
  random: Random,
): Cell {
  const [x, z] = [new Float64Array(path.dimension), new Float64Array(component.size)];
  const position = Math.floor(cell / CELLS);
  const [from, to] = BOUNDS.slice(cell % CELLS_A_SIDE);
  component.draw(random, x, z);
  z[position] = ((cell % CELLS < CELLS_A_SIDE ? 1 : -1) * (from + to)) / 2;
  const logDensity = component.place(z, x);
  const logShare = Math.log((to - from) / Math.sqrt(2 * Math.PI)) - 0.5 * z[position] ** 2;
  const k = shape.conditionals[position].coordinate;
  const logMass = logDensity > -Infinity ? path.logPosterior(x) - logDensity + logShare : -Infinity;
  return { u: (x[k] - shape.center[k]) / shape.scale[k], logMass, logShare };
}

export function outskirtsOf(cells: Cell[], logMassOfMode: number): Outskirt[] {
  const isNeglected = ({ logMass, logShare }: Cell): boolean =>
    logMass - logMassOfMode > Math.max(Math.log(NEGLECT.share), logShare + Math.log(NEGLECT.factor));
  return Array.from({ length: cells.length / CELLS_A_SIDE }, (_, side) => side).flatMap((side) => {
    const neglected = cells.slice(side * CELLS_A_SIDE, (side + 1) * CELLS_A_SIDE).filter(isNeglected);
    if (neglected.length === 0) return [];
    const logMass = logSumExp(neglected.map((cell) => cell.logMass));
    const expect = (value: (u: number) => number): number =>
      sum(neglected.map((cell) => value(cell.u) * Math.exp(cell.logMass - logMass)));
    const mean = expect((u) => u);
    const sd = Math.max(LEAST_SPREAD * Math.abs(mean), Math.sqrt(expect((u) => (u - mean) ** 2)));
    const weight = Math.min(WEIGHT.most, Math.max(WEIGHT.least, Math.exp(logMass - logMassOfMode)));
    return [{ position: side >> 1, mean, sd, weight }];
  });
}

/**
 * The component in which no other hyperparameter follows the one at `position`. Their laws level off far out, as that of
 * the effects' mean does once their spread is negligible, and the fitted terms do not.
 */
export function detached(shape: ConditionalShape, position: number): ConditionalShape {
  const { conditionals } = shape;
  const parentOf = (feature: number): number => Math.floor(feature / SMOOTH_FEATURES.count);
  const without = ({ intercept, features, coefficients }: Terms): Terms => {
    const isOwn = (feature: number): boolean => parentOf(feature) === conditionals[position].coordinate;
    const bent = sum(
      features.map((feature, i) =>
        isOwn(feature) && feature % SMOOTH_FEATURES.count === SMOOTH_FEATURES.bend ? coefficients[i] : 0,
      ),
    );
    return termsOf(
      intercept + bent,
      features,
      coefficients.map((coefficient, i) => (isOwn(features[i]) ? 0 : coefficient)),
    );
  };
  const isHyperparameter = (k: number): boolean =>
    conditionals.filter(({ mean, logScale, second }) =>
      [mean, logScale, second?.mean, second?.logScale].some((terms) =>
        terms?.features.some((feature) => parentOf(feature) === k),
      ),
    ).length >= HYPERPARAMETERS.children;
  const leading = conditionals.slice(0, HYPERPARAMETERS.most).map((law) => {
    if (!isHyperparameter(law.coordinate)) return law;
    const { mean, logScale, product, second } = law;
    return {
      ...law,
      mean: without(mean),
      logScale: without(logScale),
      ...(product && { product: { gain: without(product.gain), lead: without(product.lead) } }),
      ...(second && { second: { ...second, mean: without(second.mean), logScale: without(second.logScale) } }),
    };
  });
  return { ...shape, conditionals: [...leading, ...conditionals.slice(leading.length)] };
}

export function copyFor(shape: ConditionalShape, { position, mean, sd }: Outskirt): ConditionalShape {
  const { coordinate } = shape.conditionals[position];
  const moved = { coordinate, mean: constant(mean), logScale: constant(Math.log(sd)) };
  return { ...shape, conditionals: detached(shape, position).conditionals.with(position, moved) };
}
