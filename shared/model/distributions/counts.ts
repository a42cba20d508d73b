import type { Random } from "../../math/random.js";
import { logBeta, logFactorial } from "../../math/special.js";
import {
  type Distribution,
  type Domain,
  integerValue,
  type LogDensityAccumulator,
  remembering,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { logUnitGamma, sampleLogGamma } from "./positive.js";

const logRate = remembering(Math.log);
const logChance = remembering(Math.log);
const logComplement = remembering((chance) => Math.log1p(-chance));
const log1pRate = remembering(Math.log1p);
const log1pInverseRate = remembering((rate) => Math.log1p(1 / rate));

const COUNTS: Domain = { kind: "integer", lower: 0, upper: Infinity };
/** Up to this size, a count is drawn event by event. */
const FEW = 16;
/** From this count on, x log(rate) and log x! cancel too many digits. */
const MANY = 1e5;

/** Halves the trials at their median uniform, which is beta (Devroye 1986, X.4). */
function sampleBinomial(random: Random, trials: number, chance: number): number {
  if (trials <= FEW) {
    let count = 0;
    for (let i = 0; i < trials; i++) if (random.uniform() < chance) count++;
    return count;
  }
  const rank = Math.ceil(trials / 2);
  const below = random.gamma(rank);
  const median = below / (below + random.gamma(trials + 1 - rank));
  if (median >= chance) return sampleBinomial(random, rank - 1, chance / median);
  return rank + sampleBinomial(random, trials - rank, (chance - median) / (1 - median));
}

/** Counts the arrivals of a unit process before time `rate`, leaping over most with one gamma variate. */
function samplePoisson(random: Random, rate: number): number {
  if (!(rate <= Number.MAX_SAFE_INTEGER)) return rate;
  if (rate <= FEW) {
    let count = 0;
    for (let time = random.exponential(); time < rate; time += random.exponential()) count++;
    return count;
  }
  const leap = Math.floor(0.875 * rate);
  const time = random.gamma(leap);
  return time < rate ? leap + samplePoisson(random, rate - time) : sampleBinomial(random, leap - 1, rate / time);
}

function isCount(x: number): boolean {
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
    let sum = logFactorial(this.trials) - logFactorial(x) - logFactorial(failures);
    if (x > 0) sum += x * logChance(this.chance);
    if (failures > 0) sum += failures * logComplement(this.chance);
    return finite(sum, "binomial", x);
  }
  sample(random: Random): number {
    return sampleBinomial(random, this.trials, this.chance);
  }
  domain(fixed: boolean): Domain {
    return fixed ? { kind: "integer", lower: 0, upper: this.trials } : COUNTS;
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
}

/** The number of successes in independent trials. */
export function binomial(trials: number, chance: number): Distribution {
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
      const logMass = x * logRate(this.rate) - this.rate - logFactorial(x);
      if (logMass > -Infinity) return logMass;
    }
    return +rarePoisson(this.rate, x);
  }
  sample(random: Random): number {
    return samplePoisson(random, this.rate);
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return COUNTS;
  }
}

/** The Poisson distribution, with mean `rate`. */
export function poisson(rate: number): Distribution {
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
    let sum = -this.alpha * log1pInverseRate(this.beta);
    if (x > 0) sum -= logBeta(this.alpha, x) + Math.log(x) + x * log1pRate(this.beta);
    return finite(sum, "negativeBinomial", x);
  }
  sample(random: Random): number {
    return samplePoisson(random, Math.exp(sampleLogGamma(random, this.alpha)) / this.beta);
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return COUNTS;
  }
}

/** Stan's `neg_binomial`: a Poisson count whose rate is gamma(alpha, beta), so its mean is alpha / beta. */
export function negativeBinomial(alpha: number, beta: number): Distribution {
  if (!(alpha >= 0 && beta >= 0)) illegal("negativeBinomial", "a positive alpha and beta", alpha, beta);
  return new NegativeBinomial(alpha, beta);
}
