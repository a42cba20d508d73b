import type { Random } from "../../math/random.js";

export type Rows = ArrayLike<ArrayLike<number>>;

/** A probability distribution over numbers, arrays of them, or matrices as arrays of rows. */
export interface Distribution<Value = number> {
  /** The log of the density, or of the probability if it is discrete, with its constant. −∞ outside the support. */
  logDensity(x: Value extends number ? number : Value extends number[][] ? Rows : ArrayLike<number>): number;
  sample(random: Random): Value;
}

/** A distribution of one number. Its two tails keep their digits where a probability would round to 0. */
export interface ScalarDistribution extends Distribution {
  /** log P(X ≤ x). */
  logCdf(x: number): number;
  /** log P(X > x). */
  logCcdf(x: number): number;
}

/** How a continuous value maps to its real coordinate, which is what `truncated` and `ordered` need to know. */
export interface Axis {
  /** The ends of the support. */
  lower: number;
  upper: number;
  /** Roughly the spread of the coordinate. */
  scale: number;
  /** The distance, along the coordinate, over which a wall is felt: see walls.ts. */
  softness: number;
  /** The inverse of `constrain`, for x strictly inside the support. It increases. */
  coordinateOf(x: number): number;
}

/** Where the sampler's coordinate for a parameter lies. */
export type Domain =
  | { kind: "real"; isLogit?: true }
  | { kind: "circular"; lower: number; upper: number }
  | { kind: "integer"; lower: number; upper: number };

export const REAL_LINE: Domain = { kind: "real" };

/**
 * Accumulates the log density of a prior's coordinates as they are read. NaN counts as −∞: it comes from overflow
 * alone.
 */
export interface LogDensityAccumulator {
  logDensity: number;
}

/**
 * A distribution as the prior of one number, seen from the sampler's unconstrained coordinate.
 *
 * A likelihood makes one for each data row, which costs nothing only if V8 does away with the object. So these classes
 * share code through functions and extend nothing (a derived constructor made a row five times slower), their fields
 * are `declare`d so that no initializer runs, and `logDensity` passes `this` to no helper.
 */
export interface Univariate extends ScalarDistribution {
  /** The value at a coordinate, always inside the support. Adds the coordinate's log density to `accumulator`. */
  constrain(coordinate: number, accumulator: LogDensityAccumulator): number;
  /** A faster way to fill `values` from the coordinates x[offset…]. */
  constrainEach?(x: Float64Array, offset: number, values: number[], accumulator: LogDensityAccumulator): void;
  /** Needed where the coordinate is not the value. */
  sampleCoordinate?(random: Random): number;
  /** Needed where the coordinate is not real. Unless the parameters are `fixed`, it holds whatever they are. */
  domain?(fixed: boolean): Domain;
  /** Needed where the coordinate is real. */
  axis?(): Axis;
  /** The distribution that this one is made from. */
  readonly base?: Univariate;
}

/** A distribution as the prior of an array. Its coordinates are real. */
export abstract class Multivariate {
  /** The distribution that this one is made from. */
  declare readonly base?: Univariate;
  /** Set where the value is a square matrix. `size` and `constrain` then take its entries row by row. */
  declare readonly side?: number;
  /** Whether this entry of the value is the same at every point. */
  isFixed?(entry: number): boolean;
  /** The length of a value. */
  abstract get size(): number;
  /** The number of coordinates. */
  abstract get dimension(): number;
  abstract sampleCoordinates(random: Random): number[];
  /** Writes the value at the coordinates x[offset…], and adds their log density to `accumulator`. */
  abstract constrain(x: ArrayLike<number>, offset: number, value: number[], accumulator: LogDensityAccumulator): void;
}

/** A draw on the value's own scale. */
export function sampleEntries(distribution: Multivariate, random: Random): number[] {
  const value = doubles(distribution.size);
  distribution.constrain(distribution.sampleCoordinates(random), 0, value, { logDensity: 0 });
  return value;
}

/** The rows of a square matrix, from its entries. */
export function rowsOf(entries: number[], side: number): number[][] {
  return Array.from({ length: side }, (_, i) => entries.slice(i * side, (i + 1) * side));
}

/** The range of a parameter's size, within which its square and the square's inverse are finite. */
export const LARGEST = 1e150;
export const SMALLEST = 1e-150;

/** Marks the point as impossible, and gives a harmless value for the rest of the prior to run on. */
export function overflow(accumulator: LogDensityAccumulator): number {
  accumulator.logDensity = -Infinity;
  return 1;
}

/** Where a prior has less than e⁻¹⁰⁰ of its mass beyond ±LARGEST, the model is spared those points. */
const LOG_NEGLIGIBLE = -100;

/**
 * The value handed to the model for an x beyond ±LARGEST, which is that limit. The coordinate goes on with its exact
 * density, so a vague prior keeps its mass. The density times the coordinate's size is roughly the mass further out.
 */
export function saturated(
  x: number,
  coordinate: number,
  logDensity: number,
  accumulator: LogDensityAccumulator,
): number {
  const holdsMass = logDensity + Math.log(Math.abs(coordinate)) > LOG_NEGLIGIBLE;
  return holdsMass ? Math.sign(x) * LARGEST : overflow(accumulator);
}

/** Moves a value that rounding has put on or past a bound to just inside it. A bound may be infinite. */
export function inside(value: number, lower: number, upper: number): number {
  if (value > lower && value < upper) return value;
  const width = upper - lower;
  const bound = value <= lower ? lower : upper;
  const least = width < Infinity ? width * SMALLEST : SMALLEST;
  const step = Math.min(Math.max(Math.abs(bound) * Number.EPSILON, least), width / 2);
  return value <= lower ? lower + step : upper - step;
}

/** `constrain` for a real number that is its own coordinate. */
export function realValue(x: number, logDensity: number, accumulator: LogDensityAccumulator): number {
  accumulator.logDensity += logDensity;
  return Math.abs(x) <= LARGEST ? x : saturated(x, x, logDensity, accumulator);
}

/** `constrain` for x > 0, whose coordinate is log x. That keeps the mass which lies outside the range of doubles. */
export function positiveValue(
  x: number,
  logX: number,
  logDensityOfLog: number,
  accumulator: LogDensityAccumulator,
): number {
  accumulator.logDensity += logDensityOfLog;
  return x <= LARGEST ? Math.max(x, SMALLEST) : saturated(x, logX, logDensityOfLog, accumulator);
}

/** `constrain` for an integer, which is its own coordinate. Outside the support the prior runs on with `least`. */
export function integerValue(k: number, logMass: number, accumulator: LogDensityAccumulator, least = 0): number {
  const possible = logMass > -Infinity && Math.abs(k) <= Number.MAX_SAFE_INTEGER;
  accumulator.logDensity += possible ? logMass : -Infinity;
  return possible ? k : least;
}

export function drawCoordinate(distribution: Univariate, random: Random): number {
  return distribution.sampleCoordinate?.(random) ?? distribution.sample(random);
}

/** A draw on the value's own scale, for a distribution that is sampled through its coordinate. */
export function sampleValue(
  distribution: Required<Pick<Univariate, "sampleCoordinate">> & Univariate,
  random: Random,
): number {
  return distribution.constrain(distribution.sampleCoordinate(random), { logDensity: 0 });
}

/** A plain array that V8 stores as unboxed doubles with no holes. */
export function doubles(length: number): number[] {
  const values: number[] = [];
  for (let i = 0; i < length; i++) values.push(Number.NaN);
  return values;
}

/**
 * Remembers answers: a likelihood asks for the same log(sd) row after row, and a prior for the same few log Γ(shape)
 * on every evaluation. The last answer is the quickest to reach; others sit in a small hash table.
 */
export function remembering(compute: (argument: number) => number): (argument: number) => number {
  // Each holds an argument and then its answer.
  const last = new Float64Array(2).fill(Number.NaN);
  const pairs = new Float64Array(128).fill(Number.NaN);
  const recall = (argument: number): void => {
    const slot = (argument * 2654435.761) & 126;
    if (pairs[slot] !== argument) {
      pairs[slot] = argument;
      pairs[slot + 1] = compute(argument);
    }
    last[0] = argument;
    last[1] = pairs[slot + 1];
  };
  return (argument) => {
    if (argument !== last[0]) recall(argument);
    return last[1];
  };
}
