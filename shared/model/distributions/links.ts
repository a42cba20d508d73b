// The likelihoods of logistic and Poisson regressions. They are made for every row, so they are written as `Univariate`
// advises, and not through the general class of more-counts.ts, which takes several times as long.
import type { Random } from "../../math/random.js";
import { log1pExp, logFactorial } from "../../math/special.js";
import { poissonKernel } from "../families/counts.js";
import { bernoulli_logit, poisson_log } from "../families/table.js";
import { COUNTS, isCount, MANY, poisson } from "./counts.js";
import {
  type Domain,
  integerValue,
  type LogDensityAccumulator,
  type ScalarDistribution,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { tail } from "./tail.js";

class BernoulliLogit implements Univariate {
  declare readonly logOdds: number;
  constructor(logOdds: number) {
    this.logOdds = logOdds;
  }
  logDensity(x: number | boolean): number {
    if (x === 1 || x === true) return finite(-log1pExp(-this.logOdds), "bernoulliLogit", 1);
    if (x === 0 || x === false) return finite(-log1pExp(this.logOdds), "bernoulliLogit", 0);
    return impossible("bernoulliLogit", x);
  }
  logCdf(x: number): number {
    return tail("bernoulliLogit", bernoulli_logit, false, x, this.logOdds);
  }
  logCcdf(x: number): number {
    return tail("bernoulliLogit", bernoulli_logit, true, x, this.logOdds);
  }
  sample(random: Random): number {
    return bernoulli_logit.draw?.(random, this.logOdds) as number;
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return { kind: "integer", lower: 0, upper: 1 };
  }
}

/** `bernoulli` by its log odds, which keeps a chance near 0 or 1 from rounding. Its density takes true and false too. */
export function bernoulliLogit(logOdds: number): ScalarDistribution & { logDensity(x: number | boolean): number } {
  if (!(logOdds >= -Infinity)) illegal("bernoulliLogit", "a number as its log odds", logOdds);
  return new BernoulliLogit(logOdds);
}

class PoissonLog implements Univariate {
  declare readonly logRate: number;
  constructor(logRate: number) {
    this.logRate = logRate;
  }
  logDensity(x: number): number {
    if (!isCount(x)) return impossible("poissonLog", x);
    const rate = Math.exp(this.logRate);
    if (x >= MANY && rate > 1) return poisson(rate).logDensity(x);
    return finite(poissonKernel(x, x === 0 ? 0 : this.logRate, rate) - logFactorial(x), "poissonLog", x);
  }
  logCdf(x: number): number {
    return tail("poissonLog", poisson_log, false, x, this.logRate);
  }
  logCcdf(x: number): number {
    return tail("poissonLog", poisson_log, true, x, this.logRate);
  }
  sample(random: Random): number {
    return poisson_log.draw?.(random, this.logRate) as number;
  }
  constrain(k: number, accumulator: LogDensityAccumulator): number {
    return integerValue(k, this.logDensity(k), accumulator);
  }
  domain(): Domain {
    return COUNTS;
  }
}

/** `poisson` by the log of its mean. */
export function poissonLog(logRate: number): ScalarDistribution {
  if (!(logRate >= -Infinity)) illegal("poissonLog", "a number as its log rate", logRate);
  return new PoissonLog(logRate);
}
