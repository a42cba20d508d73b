import type { Random } from "../../math/random.js";
import { logFactorial } from "../../math/special.js";
import { drawBinomial, drawPoisson } from "../families/count-draws.js";
import { drawNegativeBinomial, logFailures, poissonKernel } from "../families/counts.js";
import * as table from "../families/table.js";
import { logChoose, logComplement } from "../families/trials.js";
import {
  type Domain,
  integerValue,
  type LogDensityAccumulator,
  remembering,
  type ScalarDistribution,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { logUnitGamma } from "./positive.js";
import { tail } from "./tail.js";

const logRate = remembering(Math.log);
const logChance = remembering(Math.log);
const logRest = remembering(logComplement);
const logFailure = remembering((rate) => -Math.log1p(rate));
const logSuccess = remembering((rate) => -Math.log1p(1 / rate));

export const COUNTS: Domain = { kind: "integer", lower: 0, upper: Infinity };
/** From this count on, x log(rate) and log x! cancel too many digits. */
export const MANY = 1e5;

export function isCount(x: number): boolean {
  return Number.isInteger(x) && x >= 0;
}

class Binomial implements Univariate {
  declare readonly trials: number;
  declare readonly chance: number;
  constructor(trials: number, chance: number) {
    this.trials = trials;
    this.chance = chance;
  }
  logDensity(x: number): number {
    const failures = this.trials - x;
    if (!(isCount(x) && failures >= 0)) return impossible("binomial", x);
    let sum = logChoose(x, this.trials);
    if (x > 0) sum += x * logChance(this.chance);
    if (failures > 0) sum += failures * logRest(this.chance);
    return finite(sum, "binomial", x);
  }
  sample(random: Random): number {
    return drawBinomial(random, this.trials, this.chance);
  }
  domain(fixed: boolean): Domain {
    return fixed ? { kind: "integer", lower: 0, upper: this.trials } : COUNTS;
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  logCdf(x: number): number {
    return tail("binomial", table.binomial, false, x, this.trials, this.chance);
  }
  logCcdf(x: number): number {
    return tail("binomial", table.binomial, true, x, this.trials, this.chance);
  }
}

/** The number of successes in independent trials. */
export function binomial(trials: number, chance: number): ScalarDistribution {
  if (!(isCount(trials) && chance >= 0 && chance <= 1)) {
    illegal("binomial", "a whole number of trials and a chance from 0 to 1", trials, chance);
  }
  return new Binomial(trials, chance);
}

/** The log mass at a huge count, at a rate of 0 or ∞, or outside the support. */
function rarePoisson(rate: number, x: number): number {
  if (!isCount(x)) return impossible("poisson", x);
  return finite(x === 0 ? 0 - rate : logUnitGamma(x, Math.log(rate / x), rate / x) - Math.log(x), "poisson", x);
}

class Poisson implements Univariate {
  declare readonly rate: number;
  constructor(rate: number) {
    this.rate = rate;
  }
  logDensity(x: number): number {
    if (x >>> 0 === x && x < MANY) {
      const logMass = poissonKernel(x, logRate(this.rate), this.rate) - logFactorial(x);
      if (logMass > -Infinity) return logMass;
    }
    return +rarePoisson(this.rate, x);
  }
  sample(random: Random): number {
    return drawPoisson(random, this.rate);
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return COUNTS;
  }
  logCdf(x: number): number {
    return tail("poisson", table.poisson, false, x, this.rate);
  }
  logCcdf(x: number): number {
    return tail("poisson", table.poisson, true, x, this.rate);
  }
}

/** The Poisson distribution, with mean `rate`. */
export function poisson(rate: number): ScalarDistribution {
  if (!(rate >= 0)) illegal("poisson", "a rate of at least 0", rate);
  return new Poisson(rate);
}

class NegativeBinomial implements Univariate {
  declare readonly alpha: number;
  declare readonly beta: number;
  constructor(alpha: number, beta: number) {
    this.alpha = alpha;
    this.beta = beta;
  }
  logDensity(x: number): number {
    if (!isCount(x)) return impossible("negativeBinomial", x);
    return finite(logFailures(x, this.alpha, logFailure(this.beta), logSuccess(this.beta)), "negativeBinomial", x);
  }
  sample(random: Random): number {
    return drawNegativeBinomial(random, this.alpha, this.beta);
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return COUNTS;
  }
  logCdf(x: number): number {
    return tail("negativeBinomial", table.neg_binomial, false, x, this.alpha, this.beta);
  }
  logCcdf(x: number): number {
    return tail("negativeBinomial", table.neg_binomial, true, x, this.alpha, this.beta);
  }
}

/** Stan's `neg_binomial`: a Poisson count whose rate is gamma(alpha, beta), so its mean is alpha / beta. */
export function negativeBinomial(alpha: number, beta: number): ScalarDistribution {
  if (!(alpha >= 0 && beta >= 0)) illegal("negativeBinomial", "a positive alpha and beta", alpha, beta);
  return new NegativeBinomial(alpha, beta);
}
