import type { Random } from "../../math/random.js";
import { HALF_LOG_TWO_PI, logGammaPeak } from "../../math/special.js";
import {
  type Distribution,
  type LogDensityAccumulator,
  positiveValue,
  remembering,
  type Univariate,
} from "./distribution.js";
import { finite, illegal } from "./faults.js";
import { coordinateScale, narrowValue } from "./narrow.js";

const logScale = remembering(Math.log);
const logShape = remembering(Math.log);
const logPeak = remembering(logGammaPeak);

/** A positive draw from its log. */
export function positiveDraw(logX: number): number {
  return Math.max(Math.exp(logX), Number.MIN_VALUE);
}

// Each class gives the log density of log x, from which the rest follows. A pole at 0 is outside the support.

class LogNormal implements Univariate {
  declare readonly logMean: number;
  declare readonly logSd: number;
  constructor(logMean: number, logSd: number) {
    this.logMean = logMean;
    this.logSd = logSd;
  }
  logDensityOfLog(logX: number): number {
    const z = (logX - this.logMean) / this.logSd;
    return -0.5 * z * z - logScale(this.logSd) - HALF_LOG_TWO_PI;
  }
  sampleCoordinate(random: Random): number {
    return this.logMean + coordinateScale(this.logMean, this.logSd) * random.normal();
  }
  logDensity(x: number): number {
    const logX = Math.log(x);
    return finite(this.logDensityOfLog(logX) - logX, "logNormal", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const logSd = coordinateScale(this.logMean, this.logSd);
    if (logSd === this.logSd) return positiveValue(Math.exp(logX), logX, this.logDensityOfLog(logX), accumulator);
    return narrowValue(new LogNormal(this.logMean, logSd), this.logMean, this.logSd / logSd, logX, accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.logMean + this.logSd * random.normal());
  }
}

/** The distribution of x where log x is normal with this mean and sd. */
export function logNormal(logMean: number, logSd: number): Distribution {
  if (!(logMean >= -Infinity && logSd >= 0)) illegal("logNormal", "a mean and a positive sd", logMean, logSd);
  return new LogNormal(logMean, logSd);
}

/** The log density of log t, where t is gamma with mean 1. */
export function logUnitGamma(shape: number, logT: number, t: number): number {
  return logPeak(shape) - shape * Math.max(0, t - 1 - logT);
}

class Gamma implements Univariate {
  declare readonly shape: number;
  declare readonly rate: number;
  constructor(shape: number, rate: number) {
    this.shape = shape;
    this.rate = rate;
  }
  logDensityOfLog(logX: number, x: number): number {
    const inverseMean = this.rate / this.shape;
    return logUnitGamma(this.shape, logX + logScale(inverseMean), x * inverseMean);
  }
  sampleCoordinate(random: Random): number {
    return sampleLogGamma(random, this.shape) - Math.log(this.rate);
  }
  logDensity(x: number): number {
    if (x === 0 && this.shape === 1) return finite(Math.log(this.rate), "gamma", x);
    const logX = Math.log(x);
    return finite(this.logDensityOfLog(logX, x) - logX, "gamma", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityOfLog(logX, x), accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
}

/** `random.logOfGamma`, whose rejection loop would not end at an infinite shape. */
export function sampleLogGamma(random: Random, shape: number): number {
  return shape === Infinity ? shape : random.logOfGamma(shape);
}

/** The gamma distribution, with mean shape / rate. */
export function gamma(shape: number, rate: number): Distribution {
  if (!(shape >= 0 && rate >= 0)) illegal("gamma", "a positive shape and rate", shape, rate);
  return new Gamma(shape, rate);
}

class InverseGamma implements Univariate {
  declare readonly shape: number;
  declare readonly scale: number;
  constructor(shape: number, scale: number) {
    this.shape = shape;
    this.scale = scale;
  }
  logDensityOfLog(logX: number, x: number): number {
    const ratio = this.scale / this.shape;
    return logUnitGamma(this.shape, logScale(ratio) - logX, ratio / x);
  }
  sampleCoordinate(random: Random): number {
    return Math.log(this.scale) - sampleLogGamma(random, this.shape);
  }
  logDensity(x: number): number {
    const logX = Math.log(x);
    return finite(this.logDensityOfLog(logX, x) - logX, "inverseGamma", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityOfLog(logX, x), accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
}

/** The distribution of 1 / x where x is gamma(shape, scale). */
export function inverseGamma(shape: number, scale: number): Distribution {
  if (!(shape >= 0 && scale >= 0)) illegal("inverseGamma", "a positive shape and scale", shape, scale);
  return new InverseGamma(shape, scale);
}

class Weibull implements Univariate {
  declare readonly shape: number;
  declare readonly scale: number;
  constructor(shape: number, scale: number) {
    this.shape = shape;
    this.scale = scale;
  }
  logDensityOfLog(logX: number): number {
    const logHazard = this.shape * (logX - logScale(this.scale));
    return logShape(this.shape) + logHazard - Math.exp(logHazard);
  }
  sampleCoordinate(random: Random): number {
    return Math.log(this.scale) + Math.log(random.exponential()) / this.shape;
  }
  logDensity(x: number): number {
    if (x === 0 && this.shape === 1) return finite(-Math.log(this.scale), "weibull", x);
    const logX = Math.log(x);
    return finite(this.logDensityOfLog(logX) - logX, "weibull", x);
  }
  constrain(logX: number, accumulator: LogDensityAccumulator): number {
    const x = Math.exp(logX);
    return positiveValue(x, logX, this.logDensityOfLog(logX), accumulator);
  }
  sample(random: Random): number {
    return positiveDraw(this.sampleCoordinate(random));
  }
}

/** The Weibull distribution: P(X > x) = exp(−(x / scale)^shape). */
export function weibull(shape: number, scale: number): Distribution {
  if (!(shape >= 0 && scale >= 0)) illegal("weibull", "a positive shape and scale", shape, scale);
  return new Weibull(shape, scale);
}
