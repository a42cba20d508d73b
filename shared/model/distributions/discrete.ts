import type { Random } from "../../math/random.js";
import * as table from "../families/table.js";
import { drawBernoulli, drawFromRange, logComplement } from "../families/trials.js";
import { drawCategory } from "../families/vectors.js";
import {
  type Domain,
  integerValue,
  type LogDensityAccumulator,
  remembering,
  type ScalarDistribution,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible, isList } from "./faults.js";
import { requireNumber, tail } from "./tail.js";

const logChance = remembering(Math.log);
const logRest = remembering(logComplement);
const logCount = remembering(Math.log);

class Bernoulli implements Univariate {
  declare readonly chance: number;
  constructor(chance: number) {
    this.chance = chance;
  }
  logDensity(x: number | boolean): number {
    if (x === 1 || x === true) return finite(logChance(this.chance), "bernoulli", 1);
    if (x === 0 || x === false) return finite(logRest(this.chance), "bernoulli", 0);
    return impossible("bernoulli", x);
  }
  sample(random: Random): number {
    return drawBernoulli(random, this.chance);
  }
  domain(): Domain {
    return { kind: "integer", lower: 0, upper: 1 };
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  logCdf(x: number): number {
    return tail("bernoulli", table.bernoulli, false, x, this.chance);
  }
  logCcdf(x: number): number {
    return tail("bernoulli", table.bernoulli, true, x, this.chance);
  }
}

/** 1 with the given chance, and otherwise 0. Its density takes true and false too. */
export function bernoulli(chance: number): ScalarDistribution & { logDensity(x: number | boolean): number } {
  if (!(chance >= 0 && chance <= 1)) illegal("bernoulli", "a chance from 0 to 1", chance);
  return new Bernoulli(chance);
}

/** Whether these are chances that sum to 1, as nearly as numbers written to six places do. */
export function isSimplex(chances: ArrayLike<number>): boolean {
  let sum = 0;
  for (let k = 0; k < chances.length; k++) sum += chances[k] >= 0 ? chances[k] : Number.NaN;
  return Math.abs(sum - 1) <= 1e-6 * chances.length;
}

function logChanceOf(chances: ArrayLike<number>, upper: boolean, x: number): number {
  requireNumber("categorical", upper, x);
  let [wanted, total] = [0, 0];
  for (let k = 0; k < chances.length; k++) {
    if (k > x === upper) wanted += chances[k];
    total += chances[k];
  }
  return Math.log(wanted / total);
}

class Categorical implements Univariate {
  declare readonly chances: ArrayLike<number>;
  constructor(chances: ArrayLike<number>) {
    this.chances = chances;
  }
  logDensity(k: number): number {
    if (!(Number.isInteger(k) && k >= 0 && k < this.chances.length)) return impossible("categorical", k);
    return finite(logChance(this.chances[k]), "categorical", k);
  }
  sample(random: Random): number {
    return drawCategory(random, this.chances);
  }
  domain(): Domain {
    return { kind: "integer", lower: 0, upper: this.chances.length - 1 };
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  logCdf(x: number): number {
    return logChanceOf(this.chances, false, x);
  }
  logCcdf(x: number): number {
    return logChanceOf(this.chances, true, x);
  }
}

/** An index from 0, with the given chances. */
export function categorical(chances: ArrayLike<number>): ScalarDistribution {
  if (!(isList(chances) && isSimplex(chances))) illegal("categorical", "an array of chances that sum to 1", chances);
  return new Categorical(chances);
}

class DiscreteUniform implements Univariate {
  declare readonly lower: number;
  declare readonly upper: number;
  constructor(lower: number, upper: number) {
    this.lower = lower;
    this.upper = upper;
  }
  logDensity(k: number): number {
    if (!(Number.isInteger(k) && k >= this.lower && k <= this.upper)) return impossible("discreteUniform", k);
    return -logCount(this.upper - this.lower + 1);
  }
  sample(random: Random): number {
    return drawFromRange(random, this.lower, this.upper);
  }
  domain(fixed: boolean): Domain {
    return { kind: "integer", lower: fixed ? this.lower : -Infinity, upper: fixed ? this.upper : Infinity };
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator, this.lower);
  }
  logCdf(x: number): number {
    return tail("discreteUniform", table.discrete_range, false, x, this.lower, this.upper);
  }
  logCcdf(x: number): number {
    return tail("discreteUniform", table.discrete_range, true, x, this.lower, this.upper);
  }
}

/** Each integer from `lower` to `upper`, both included, with equal chance. */
export function discreteUniform(lower: number, upper: number): ScalarDistribution {
  if (!(Number.isInteger(lower) && Number.isInteger(upper) && lower <= upper)) {
    illegal("discreteUniform", "two integers, the lower first", lower, upper);
  }
  return new DiscreteUniform(lower, upper);
}
