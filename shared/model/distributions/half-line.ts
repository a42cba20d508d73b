import type { Random } from "../../math/random.js";
import { drawExponential, exponentialKernel } from "../families/gamma.js";
import { logCauchy, logNormalPeak, normalKernel } from "../families/symmetric.js";
import {
  type Distribution,
  type LogDensityAccumulator,
  positiveValue,
  remembering,
  type Univariate,
} from "./distribution.js";
import { finite, illegal, impossible } from "./faults.js";
import { positiveDraw } from "./positive.js";

const logRate = remembering(Math.log);
const logHalfNormalPeak = remembering((sd) => Math.LN2 + logNormalPeak(sd));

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
}

/** The distribution of |x| where x is normal(0, sd). */
export function halfNormal(sd: number): Distribution {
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
}

/** The distribution of |x| where x is cauchy(0, scale). */
export function halfCauchy(scale: number): Distribution {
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
}

/** The exponential distribution, with mean 1 / rate. */
export function exponential(rate: number): Distribution {
  if (!(rate >= 0)) illegal("exponential", "a positive rate", rate);
  return new Exponential(rate);
}
