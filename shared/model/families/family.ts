import type { Random } from "../../math/random.js";

/** The values that an argument may take, both ends included. */
export interface ArgumentRange {
  min: number;
  max: number;
  text: string;
}

export const ANY: ArgumentRange = { min: -Infinity, max: Infinity, text: "a number" };
export const FINITE: ArgumentRange = { min: -Number.MAX_VALUE, max: Number.MAX_VALUE, text: "finite" };
export const POSITIVE: ArgumentRange = { min: Number.MIN_VALUE, max: Number.MAX_VALUE, text: "positive and finite" };
export const NON_NEGATIVE: ArgumentRange = { min: 0, max: Number.MAX_VALUE, text: "finite and at least 0" };
export const PROBABILITY: ArgumentRange = { min: 0, max: 1, text: "from 0 to 1" };
export const COUNT: ArgumentRange = { min: 0, max: Infinity, text: "at least 0" };

/** For a tail area by quadrature. It is tight, since such an area is differenced for its derivative in a shape. */
export const AREA_TOLERANCE = 1e-11;

export type Formula = (...args: number[]) => number;

/** A distribution of one number, in Stan's names. Its formulas check nothing: callers hold arguments to `domains`. */
export interface Family {
  discrete?: true;
  /** The variate y, then the parameters in Stan's order. */
  domains: Record<string, ArgumentRange>;
  /**
   * The log density, as a sum. Each key names its term's arguments, so that a compiler can work out a term of
   * scalars once a statement, and a term of data once a run.
   */
  terms: Record<string, Formula>;
  /**
   * `slopes[key][argument]` is the derivative of `terms[key]`, and takes the same arguments. One that is left out is
   * 0. Each repeats the expressions of its term, which V8 works out once when it inlines both.
   */
  slopes: Record<string, Record<string, Formula>>;
  /** log P(Y ≤ y), or log P(Y > y) for the upper tail, for y inside its domain. */
  logTail?(upper: boolean, y: number, ...parameters: number[]): number;
  /**
   * For each parameter θ that has one in closed form, −(∂F/∂θ) / f as a function of y and all the parameters, where F
   * is the CDF and f the density. If Y is continuous, that is how fast the quantile at y moves with θ.
   */
  quantileSlopes?: Record<string, Formula>;
  draw?(random: Random, ...parameters: number[]): number;
}

/** As much of a family as gives its tails. */
export type Tails = Pick<Family, "discrete" | "domains" | "logTail">;

/** The Stan compiler knows this term, and over a container takes one logarithm of a product instead. */
export function minusLog(x: number): number {
  return -Math.log(x);
}

export function inverse(x: number): number {
  return 1 / x;
}

export function minusInverse(x: number): number {
  return -1 / x;
}

export function one(): number {
  return 1;
}

export function standardized(y: number, location: number, scale: number): number {
  return (y - location) / scale;
}
