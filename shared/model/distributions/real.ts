import { clamp } from "../../math/clamp.js";
import type { Random } from "../../math/random.js";
import {
  drawCauchy,
  drawNormal,
  drawStudent,
  logCauchy,
  logNormalPeak,
  logStudentPeak,
  normalKernel,
  studentKernel,
} from "../families/symmetric.js";
import * as table from "../families/table.js";
import { drawVonMises, logVonMisesPeak, vonMisesKernel } from "../families/von-mises.js";
import { realAxis } from "./axes.js";
import {
  type Axis,
  type Domain,
  LARGEST,
  type LogDensityAccumulator,
  realValue,
  remembering,
  type ScalarDistribution,
  saturated,
  type Univariate,
} from "./distribution.js";
import { finite, illegal } from "./faults.js";
import { coordinateScale, narrowValue } from "./narrow.js";
import { requireNumber, tail } from "./tail.js";

const logScale = remembering(Math.log);
const normalPeak = remembering(logNormalPeak);
const studentPeak = remembering(logStudentPeak);
const vonMisesPeak = remembering(logVonMisesPeak);

class Normal implements Univariate {
  declare readonly mean: number;
  declare readonly sd: number;
  declare readonly logPeak: number;
  constructor(mean: number, sd: number, logPeak: number) {
    this.mean = mean;
    this.sd = sd;
    this.logPeak = logPeak;
  }
  logDensity(x: number): number {
    return finite(this.logPeak + normalKernel(x, this.mean, this.sd), "normal", x);
  }
  sample(random: Random): number {
    return drawNormal(random, this.mean, this.sd);
  }
  sampleCoordinate(random: Random): number {
    return drawNormal(random, this.mean, coordinateScale(this.mean, this.sd));
  }
  constrain(x: number, accumulator: LogDensityAccumulator): number {
    const sd = coordinateScale(this.mean, this.sd);
    if (sd === this.sd) return realValue(x, this.logDensity(x), accumulator);
    return narrowValue(new Normal(this.mean, sd, normalPeak(sd)), this.mean, this.sd / sd, x, accumulator);
  }
  constrainEach(x: Float64Array, offset: number, values: number[], accumulator: LogDensityAccumulator): void {
    if (coordinateScale(this.mean, this.sd) !== this.sd) {
      for (let i = 0; i < values.length; i++) values[i] = this.constrain(x[offset + i], accumulator);
      return;
    }
    const inverse = 1 / this.sd;
    let squares = 0;
    for (let i = 0; i < values.length; i++) {
      const value = x[offset + i];
      const z = (value - this.mean) * inverse;
      squares += z * z;
      values[i] = Math.abs(value) <= LARGEST ? value : saturated(value, value, this.logPeak - 0.5 * z * z, accumulator);
    }
    if (values.length > 0) accumulator.logDensity += values.length * this.logPeak - 0.5 * squares;
  }
  logCdf(x: number): number {
    return tail("normal", table.normal, false, x, this.mean, this.sd);
  }
  logCcdf(x: number): number {
    return tail("normal", table.normal, true, x, this.mean, this.sd);
  }
  axis(): Axis {
    return realAxis(this.mean, this.sd);
  }
}

/** The normal distribution. The second parameter is the standard deviation, not the variance. */
export function normal(mean: number, sd: number): ScalarDistribution {
  if (!(mean >= -Infinity && sd >= 0)) illegal("normal", "a mean and a positive sd", mean, sd);
  return new Normal(mean, sd, normalPeak(sd));
}

/** Beyond this, Student's t is the normal to every digit. */
export const MOST_DEGREES = 1e20;

class StudentT implements Univariate {
  declare readonly degrees: number;
  declare readonly location: number;
  declare readonly scale: number;
  constructor(degrees: number, location: number, scale: number) {
    this.degrees = Math.min(degrees, MOST_DEGREES);
    this.location = location;
    this.scale = scale;
  }
  logDensity(x: number): number {
    const kernel = studentKernel(x, this.degrees, this.location, this.scale);
    return finite(studentPeak(this.degrees) + kernel - logScale(this.scale), "studentT", x);
  }
  sample(random: Random): number {
    return drawStudent(random, this.degrees, this.location, this.scale);
  }
  sampleCoordinate(random: Random): number {
    return new StudentT(this.degrees, this.location, coordinateScale(this.location, this.scale)).sample(random);
  }
  constrain(x: number, accumulator: LogDensityAccumulator): number {
    const { degrees, location } = this;
    const scale = coordinateScale(location, this.scale);
    if (scale === this.scale) return realValue(x, this.logDensity(x), accumulator);
    return narrowValue(new StudentT(degrees, location, scale), location, this.scale / scale, x, accumulator);
  }
  logCdf(x: number): number {
    return tail("studentT", table.student_t, false, x, this.degrees, this.location, this.scale);
  }
  logCcdf(x: number): number {
    return tail("studentT", table.student_t, true, x, this.degrees, this.location, this.scale);
  }
  axis(): Axis {
    return realAxis(this.location, this.scale);
  }
}

/** Student's t distribution. */
export function studentT(degrees: number, location: number, scale: number): ScalarDistribution {
  if (!(degrees >= 0 && location >= -Infinity && scale >= 0)) {
    illegal("studentT", "positive degrees of freedom, a location and a positive scale", degrees, location, scale);
  }
  return new StudentT(degrees, location, scale);
}

class Cauchy implements Univariate {
  declare readonly location: number;
  declare readonly scale: number;
  constructor(location: number, scale: number) {
    this.location = location;
    this.scale = scale;
  }
  logDensity(x: number): number {
    return finite(logCauchy(x, this.location, this.scale), "cauchy", x);
  }
  sample(random: Random): number {
    return drawCauchy(random, this.location, this.scale);
  }
  sampleCoordinate(random: Random): number {
    return new Cauchy(this.location, coordinateScale(this.location, this.scale)).sample(random);
  }
  constrain(x: number, accumulator: LogDensityAccumulator): number {
    const scale = coordinateScale(this.location, this.scale);
    if (scale === this.scale) return realValue(x, this.logDensity(x), accumulator);
    return narrowValue(new Cauchy(this.location, scale), this.location, this.scale / scale, x, accumulator);
  }
  logCdf(x: number): number {
    return tail("cauchy", table.cauchy, false, x, this.location, this.scale);
  }
  logCcdf(x: number): number {
    return tail("cauchy", table.cauchy, true, x, this.location, this.scale);
  }
  axis(): Axis {
    return realAxis(this.location, this.scale);
  }
}

/** The Cauchy distribution. */
export function cauchy(location: number, scale: number): ScalarDistribution {
  if (!(location >= -Infinity && scale >= 0)) illegal("cauchy", "a location and a positive scale", location, scale);
  return new Cauchy(location, scale);
}

/** The same angle within [−π, π). */
function wrap(angle: number): number {
  const wrapped = angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
  return Math.abs(wrapped) < Math.PI ? wrapped : -Math.PI;
}

/** The circle is cut opposite the direction, where draws end. */
function vonMisesTail(upper: boolean, x: number, direction: number, concentration: number): number {
  requireNumber("vonMises", upper, x);
  return tail("vonMises", table.von_mises, upper, clamp(x - direction || 0, -Math.PI, Math.PI), 0, concentration);
}

class VonMises implements Univariate {
  declare readonly direction: number;
  declare readonly concentration: number;
  constructor(direction: number, concentration: number) {
    this.direction = direction;
    this.concentration = concentration;
  }
  logDensity(x: number): number {
    const kernel = vonMisesKernel(x, this.direction, this.concentration);
    return finite(kernel + vonMisesPeak(this.concentration), "vonMises", x);
  }
  sample(random: Random): number {
    return drawVonMises(random, this.direction, this.concentration);
  }
  domain(): Domain {
    return { kind: "circular", lower: -Math.PI, upper: Math.PI };
  }
  sampleCoordinate(random: Random): number {
    return wrap(this.sample(random));
  }
  constrain(angle: number, accumulator: LogDensityAccumulator): number {
    accumulator.logDensity += this.logDensity(angle);
    return this.direction + wrap(angle - this.direction);
  }
  logCdf(x: number): number {
    return vonMisesTail(false, x, this.direction, this.concentration);
  }
  logCcdf(x: number): number {
    return vonMisesTail(true, x, this.direction, this.concentration);
  }
}

/** The von Mises distribution of an angle. The density has period 2π; draws lie within π of `direction`. */
export function vonMises(direction: number, concentration: number): ScalarDistribution {
  if (!(direction >= -Infinity && concentration >= 0)) {
    illegal("vonMises", "a direction and a concentration of at least 0", direction, concentration);
  }
  return new VonMises(direction, concentration);
}
