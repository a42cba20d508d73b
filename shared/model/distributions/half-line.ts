import type { Random } from "../../math/random.js";
import { fromUpperTail, logGammaTail } from "../../math/tails.js";
import { NON_NEGATIVE, type Tails } from "../families/family.js";
import { drawExponential, exponentialKernel } from "../families/gamma.js";
import { logCauchy, logNormalPeak, normalKernel } from "../families/symmetric.js";
import * as table from "../families/table.js";
import { POSITIVE_AXIS } from "./axes.js";
import {
  type Axis,
  type LogDensityAccumulator,
  positiveValue,
  remembering,
  type ScalarDistribution,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { positiveDraw } from "./positive.js";
import { tail } from "./tail.js";

const logRate = remembering(Math.log);
const logHalfNormalPeak = remembering((sd) => Math.LN2 + logNormalPeak(sd));

/** Within this many sds of 0, the density is flat to every digit. */
const NEAR_ZERO = 1e-9;

const HALF_NORMAL: Tails = {
  domains: { y: NON_NEGATIVE },
  logTail(upper, y, sd) {
    const z = y / sd;
    if (z > NEAR_ZERO) return logGammaTail(upper, 0.5, 0.5 * z * z);
    return fromUpperTail(!upper, Math.log(z) + Math.LN2 + logNormalPeak(1));
  },
};

const HALF_CAUCHY: Tails = {
  domains: { y: NON_NEGATIVE },
  logTail: (upper, y, scale) =>
    fromUpperTail(upper === y > scale, Math.log(Math.atan2(Math.min(y, scale), Math.max(y, scale)) / (Math.PI / 2))),
};

class HalfNormal implements Univariate {
  declare readonly sd: number;
  constructor(sd: number) {
    this.sd = sd;
  }
  logDensityInside(x: number): number {
    return logHalfNormalPeak(this.sd) + normalKernel(x, 0, this.sd);
  }
  sampleCoordinate(random: Random): number {
    return Math.log(this.sd * Math.abs(random.normal()));
  }
  logDensity(x: number): number {
    return x >= 0 ? finite(this.logDensityInside(x), "halfNormal", x) : impossible("halfNormal", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityInside(x) + logX, accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
  logCdf(x: number): number {
    return tail("halfNormal", HALF_NORMAL, false, x, this.sd);
  }
  logCcdf(x: number): number {
    return tail("halfNormal", HALF_NORMAL, true, x, this.sd);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The distribution of |x| where x is normal(0, sd). */
export function halfNormal(sd: number): ScalarDistribution {
  if (!(sd >= 0)) illegal("halfNormal", "a positive sd", sd);
  return new HalfNormal(sd);
}

class HalfCauchy implements Univariate {
  declare readonly scale: number;
  constructor(scale: number) {
    this.scale = scale;
  }
  logDensityInside(x: number): number {
    return Math.LN2 + logCauchy(x, 0, this.scale);
  }
  sampleCoordinate(random: Random): number {
    return Math.log(this.scale * Math.tan(0.5 * Math.PI * random.uniform()));
  }
  logDensity(x: number): number {
    return x >= 0 ? finite(this.logDensityInside(x), "halfCauchy", x) : impossible("halfCauchy", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityInside(x) + logX, accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
  logCdf(x: number): number {
    return tail("halfCauchy", HALF_CAUCHY, false, x, this.scale);
  }
  logCcdf(x: number): number {
    return tail("halfCauchy", HALF_CAUCHY, true, x, this.scale);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The distribution of |x| where x is cauchy(0, scale). */
export function halfCauchy(scale: number): ScalarDistribution {
  if (!(scale >= 0)) illegal("halfCauchy", "a positive scale", scale);
  return new HalfCauchy(scale);
}

class Exponential implements Univariate {
  declare readonly rate: number;
  constructor(rate: number) {
    this.rate = rate;
  }
  logDensityInside(x: number): number {
    return logRate(this.rate) + exponentialKernel(x, this.rate);
  }
  sampleCoordinate(random: Random): number {
    return Math.log(drawExponential(random, this.rate));
  }
  logDensity(x: number): number {
    return x >= 0 ? finite(this.logDensityInside(x), "exponential", x) : impossible("exponential", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityInside(x) + logX, accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
  logCdf(x: number): number {
    return tail("exponential", table.exponential, false, x, this.rate);
  }
  logCcdf(x: number): number {
    return tail("exponential", table.exponential, true, x, this.rate);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The exponential distribution, with mean 1 / rate. */
export function exponential(rate: number): ScalarDistribution {
  if (!(rate >= 0)) illegal("exponential", "a positive rate", rate);
  return new Exponential(rate);
}
