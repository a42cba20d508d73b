import type { Random } from "../../math/random.js";
import { logGammaPeak } from "../../math/special.js";
import { drawLogGamma, unitGammaKernel } from "../families/gamma.js";
import { logOfExponential } from "../families/skewed.js";
import { drawNormal, logNormalPeak, normalKernel } from "../families/symmetric.js";
import * as table from "../families/table.js";
import { logAxis, POSITIVE_AXIS } from "./axes.js";
import {
  type Axis,
  type LogDensityAccumulator,
  positiveValue,
  remembering,
  type ScalarDistribution,
  type Univariate,
} from "./distribution.js";
import { finite, illegal } from "./faults.js";
import { coordinateScale, narrowValue } from "./narrow.js";
import { tail } from "./tail.js";

const logScale = remembering(Math.log);
const logShape = remembering(Math.log);
const normalPeak = remembering(logNormalPeak);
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
    return normalKernel(logX, this.logMean, this.logSd) + normalPeak(this.logSd);
  }
  sampleCoordinate(random: Random): number {
    return drawNormal(random, this.logMean, coordinateScale(this.logMean, this.logSd));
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
    return positiveDraw(drawNormal(random, this.logMean, this.logSd));
  }
  logCdf(x: number): number {
    return tail("logNormal", table.lognormal, false, x, this.logMean, this.logSd);
  }
  logCcdf(x: number): number {
    return tail("logNormal", table.lognormal, true, x, this.logMean, this.logSd);
  }
  axis(): Axis {
    return logAxis(this.logMean, this.logSd);
  }
}

/** The distribution of x where log x is normal with this mean and sd. */
export function logNormal(logMean: number, logSd: number): ScalarDistribution {
  if (!(logMean >= -Infinity && logSd >= 0)) illegal("logNormal", "a mean and a positive sd", logMean, logSd);
  return new LogNormal(logMean, logSd);
}

/** The log density of log t, where t is gamma with mean 1. */
export function logUnitGamma(shape: number, logT: number, t: number): number {
  return logPeak(shape) + unitGammaKernel(shape, logT, t);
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
    return drawLogGamma(random, this.shape) - Math.log(this.rate);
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
  logCdf(x: number): number {
    return tail("gamma", table.gamma, false, x, this.shape, this.rate);
  }
  logCcdf(x: number): number {
    return tail("gamma", table.gamma, true, x, this.shape, this.rate);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The gamma distribution, with mean shape / rate. */
export function gamma(shape: number, rate: number): ScalarDistribution {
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
    return Math.log(this.scale) - drawLogGamma(random, this.shape);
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
  logCdf(x: number): number {
    return tail("inverseGamma", table.inv_gamma, false, x, this.shape, this.scale);
  }
  logCcdf(x: number): number {
    return tail("inverseGamma", table.inv_gamma, true, x, this.shape, this.scale);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The distribution of 1 / x where x is gamma(shape, scale). */
export function inverseGamma(shape: number, scale: number): ScalarDistribution {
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
    return logShape(this.shape) + logOfExponential(this.shape * (logX - logScale(this.scale)));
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
  logCdf(x: number): number {
    return tail("weibull", table.weibull, false, x, this.shape, this.scale);
  }
  logCcdf(x: number): number {
    return tail("weibull", table.weibull, true, x, this.shape, this.scale);
  }
  axis(): Axis {
    return POSITIVE_AXIS;
  }
}

/** The Weibull distribution: P(X > x) = exp(−(x / scale)^shape). */
export function weibull(shape: number, scale: number): ScalarDistribution {
  if (!(shape >= 0 && scale >= 0)) illegal("weibull", "a positive shape and scale", shape, scale);
  return new Weibull(shape, scale);
}
