import { clamp } from "../../math/clamp.js";
import type { Random } from "../../math/random.js";
import { log1pExp } from "../../math/special.js";
import { drawLogitBeta, logBetaInside, logLogitBeta } from "../families/bounded.js";
import { ANY, type Tails } from "../families/family.js";
import * as table from "../families/table.js";
import { boundedAxis } from "./axes.js";
import {
  type Axis,
  type Domain,
  inside,
  LARGEST,
  type LogDensityAccumulator,
  overflow,
  remembering,
  type ScalarDistribution,
  SMALLEST,
  sampleValue,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { tail } from "./tail.js";

const logWidth = remembering(Math.log);
const logLower = remembering(Math.log);
const logUpper = remembering(Math.log);

/** The point of an interval at a logit, measured from the nearer end. Tallies the logistic density. */
export function along(lower: number, upper: number, logit: number, accumulator: LogDensityAccumulator): number {
  const odds = Math.exp(-Math.abs(logit));
  const share = odds / (1 + odds);
  accumulator.logDensity -= Math.abs(logit) + 2 * Math.log(1 + odds);
  const offset = (upper - lower) * Math.max(share, SMALLEST);
  return logit < 0 ? lower + offset : upper - offset;
}

function sampleLogistic(random: Random): number {
  const share = random.uniform();
  return Math.log(share / (1 - share));
}

export const LOGIT: Domain = { kind: "real", isLogit: true };

class Uniform implements Univariate {
  declare readonly lower: number;
  declare readonly upper: number;
  constructor(lower: number, upper: number) {
    this.lower = lower;
    this.upper = upper;
  }
  logDensity(x: number): number {
    if (!(x >= this.lower && x <= this.upper)) return impossible("uniform", x);
    return finite(-logWidth(this.upper - this.lower), "uniform", x);
  }
  constrain(logit: number, accumulator: LogDensityAccumulator): number {
    if (!(this.upper - this.lower < Infinity)) return overflow(accumulator);
    return inside(along(this.lower, this.upper, logit, accumulator), this.lower, this.upper);
  }
  domain(): Domain {
    return LOGIT;
  }
  sampleCoordinate(random: Random): number {
    return sampleLogistic(random);
  }
  sample(random: Random): number {
    return sampleValue(this, random);
  }
  logCdf(x: number): number {
    return tail("uniform", table.uniform, false, x, this.lower, this.upper);
  }
  logCcdf(x: number): number {
    return tail("uniform", table.uniform, true, x, this.lower, this.upper);
  }
  axis(): Axis {
    return boundedAxis(this.lower, this.upper);
  }
}

/** The uniform distribution between two bounds. */
export function uniform(lower: number, upper: number): ScalarDistribution {
  if (!(lower <= upper)) illegal("uniform", "a lower bound below the upper", lower, upper);
  return new Uniform(lower, upper);
}

/** log(a / b) for a ≥ b > 0, with its digits where they are close and no overflow where they are not. */
function logRatio(a: number, b: number): number {
  return a < 2 * b ? Math.log1p((a - b) / b) : Math.log(a) - Math.log(b);
}

const LOG_UNIFORM: Tails = {
  domains: { y: ANY },
  logTail(upper, y, from, to) {
    const x = clamp(y, from, to);
    return Math.log((upper ? logRatio(to, x) : logRatio(x, from)) / logRatio(to, from));
  },
};

class LogUniform implements Univariate {
  declare readonly lower: number;
  declare readonly upper: number;
  constructor(lower: number, upper: number) {
    this.lower = lower;
    this.upper = upper;
  }
  logDensity(x: number): number {
    if (!(x >= this.lower && x <= this.upper)) return impossible("logUniform", x);
    return finite(-Math.log(x) - logWidth(logUpper(this.upper) - logLower(this.lower)), "logUniform", x);
  }
  constrain(logit: number, accumulator: LogDensityAccumulator): number {
    if (!(this.lower > 0 && this.lower < LARGEST && this.upper < Infinity)) return overflow(accumulator);
    const x = Math.exp(along(logLower(this.lower), logUpper(this.upper), logit, accumulator));
    return inside(Math.min(x, LARGEST), this.lower, this.upper);
  }
  domain(): Domain {
    return LOGIT;
  }
  sampleCoordinate(random: Random): number {
    return sampleLogistic(random);
  }
  sample(random: Random): number {
    return sampleValue(this, random);
  }
  logCdf(x: number): number {
    return tail("logUniform", LOG_UNIFORM, false, x, this.lower, this.upper);
  }
  logCcdf(x: number): number {
    return tail("logUniform", LOG_UNIFORM, true, x, this.lower, this.upper);
  }
  axis(): Axis {
    return {
      ...boundedAxis(this.lower, this.upper),
      coordinateOf: (x) => Math.log(logRatio(x, this.lower) / logRatio(this.upper, x)),
    };
  }
}

/** The distribution of x between two positive bounds where log x is uniform. The bounds are on x itself. */
export function logUniform(lower: number, upper: number): ScalarDistribution {
  if (!(lower >= 0 && lower <= upper)) illegal("logUniform", "a positive lower bound below the upper", lower, upper);
  return new LogUniform(lower, upper);
}

class Beta implements Univariate {
  declare readonly a: number;
  declare readonly b: number;
  constructor(a: number, b: number) {
    this.a = a;
    this.b = b;
  }
  logDensity(x: number): number {
    if (x === 0 && this.a === 1) return finite(Math.log(this.b), "beta", x);
    if (x === 1 && this.b === 1) return finite(Math.log(this.a), "beta", x);
    return finite(logBetaInside(x, this.a, this.b), "beta", x);
  }
  sample(random: Random): number {
    return sampleValue(this, random);
  }
  domain(): Domain {
    return LOGIT;
  }
  sampleCoordinate(random: Random): number {
    return drawLogitBeta(random, this.a, this.b);
  }
  constrain(logit: number, accumulator: LogDensityAccumulator): number {
    const logX = -log1pExp(-logit);
    accumulator.logDensity += logLogitBeta(this.a, this.b, logX, -log1pExp(logit));
    return inside(Math.max(Math.exp(logX), SMALLEST), 0, 1);
  }
  logCdf(x: number): number {
    return tail("beta", table.beta, false, x, this.a, this.b);
  }
  logCcdf(x: number): number {
    return tail("beta", table.beta, true, x, this.a, this.b);
  }
  axis(): Axis {
    return boundedAxis(0, 1);
  }
}

/** The beta distribution, with mean a / (a + b). */
export function beta(a: number, b: number): ScalarDistribution {
  if (!(a >= 0 && b >= 0)) illegal("beta", "two positive shapes", a, b);
  return new Beta(a, b);
}
