import type { Random } from "../../../../shared/math/random.js";
import { reject } from "../core/frame.js";
import { display } from "../core/values.js";
import { log_diff_exp } from "../library/scalar.js";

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

/** A distribution of one number. The generator checks its arguments and writes the loop over containers. */
export interface Univariate {
  discrete?: true;
  /** The variate y, then the parameters in Stan's order. */
  domains: Record<string, ArgumentRange>;
  /**
   * The log density, as a sum. Each key names its term's arguments, so that the generator can work out a term of
   * scalars once a statement, and a term of data once a run.
   */
  terms: Record<string, (...args: number[]) => number>;
  /** log P(Y ≤ y), or log P(Y > y) for the upper tail, for y inside its domain. */
  logTail?(upper: boolean, y: number, ...parameters: number[]): number;
  draw?(random: Random, ...parameters: number[]): number;
}

/** Overflow, underflow and a variate outside the support are no sign of a mistake. */
export function outside(what: string, value: number, allowed: string, isVariate: boolean): never {
  const rounded = value === 0 || Math.abs(value) === Infinity;
  return reject(`${what} is ${display(value)}, but must be ${allowed}`, Number.isNaN(value) || !(rounded || isVariate));
}

/** x log y, which is 0 where x is. */
export function timesLog(x: number, y: number): number {
  return x === 0 ? 0 : x * Math.log(y);
}

/** The generator knows this term, and over a container takes one logarithm of a product instead. */
export function minusLog(x: number): number {
  return -Math.log(x);
}

/** `Univariate.logTail` for any y. */
export function logTail(family: Univariate, upper: boolean, y: number, ...parameters: number[]): number {
  const { min, max } = family.domains.y;
  if (y < min || y === -Infinity) return upper ? 0 : -Infinity;
  if (y >= max) return upper ? -Infinity : 0;
  return family.logTail?.(upper, y, ...parameters) ?? Number.NaN;
}

/** log P(lower ≤ Y ≤ upper), from whichever tail keeps the digits. */
export function logMass(family: Univariate, lower: number, upper: number, ...parameters: number[]): number {
  const below = family.discrete ? Math.ceil(lower) - 1 : lower;
  if (upper === Infinity) return logTail(family, true, below, ...parameters);
  const logBelow = logTail(family, false, below, ...parameters);
  if (logBelow < -Math.LN2) return log_diff_exp(logTail(family, false, upper, ...parameters), logBelow);
  return log_diff_exp(logTail(family, true, below, ...parameters), logTail(family, true, upper, ...parameters));
}

/** What `T[lower, upper]` adds to each log density. */
export function truncation(family: Univariate, lower: number, upper: number, ...parameters: number[]): number {
  const mass = logMass(family, lower, upper, ...parameters);
  return mass > -Infinity ? -mass : reject(`the truncation to [${lower}, ${upper}] leaves no probability`);
}
