import { cholesky } from "../../math/cholesky.js";
import type { Random } from "../../math/random.js";
import { HALF_LOG_TWO_PI, logRisingFactorial } from "../../math/special.js";
import { whiten } from "../families/vectors.js";
import {
  type Distribution,
  LARGEST,
  type LogDensityAccumulator,
  Multivariate,
  overflow,
  type Rows,
  sampleEntries,
  saturated,
} from "./distribution.js";
import { finite, illegal, isList, requirePoint } from "./faults.js";
import { ROUNDING } from "./matrices.js";
import { MOST_DEGREES } from "./real.js";

/** A covariance matrix, row by row, and what follows from it. */
interface Factored {
  entries: Float64Array;
  /** The Cholesky factor. NaN where the matrix overflowed or is singular to rounding, so no point is possible. */
  lower: Float64Array;
  logPeak: number;
}

/** Undefined if the matrix is no covariance. */
function factor(covariance: Rows): Factored | undefined {
  const size = covariance.length;
  const entries = new Float64Array(size * size);
  let extreme = false;
  for (let i = 0; i < size; i++) {
    const variance = covariance[i][i];
    if (!(variance >= 0)) return undefined;
    extreme ||= variance > 1e300 || variance < 1e-300;
    entries.set(covariance[i], i * size);
    for (let j = 0; j < i; j++) {
      const [below, above] = [covariance[i][j], covariance[j][i]];
      const tolerance = ROUNDING * Math.sqrt(variance) * Math.sqrt(covariance[j][j]);
      if (!extreme && !(Math.abs(below - above) <= tolerance)) return undefined;
    }
  }
  const lower = cholesky(entries, size, 0);
  if (!lower) {
    const legal = extreme || cholesky(entries, size, ROUNDING);
    return legal ? { entries, lower: entries.map(() => Number.NaN), logPeak: -Infinity } : undefined;
  }
  let logPeak = -size * HALF_LOG_TWO_PI;
  for (let i = 0; i < size; i++) logPeak -= Math.log(lower[i * size + i]);
  return { entries, lower, logPeak };
}

/** The latest few matrices, known by their entries: a prior, and each component of a mixture, keeps its own. */
const recent: Factored[] = [];
const MOST_RECENT = 8;

function hasEntries({ entries }: Factored, covariance: Rows): boolean {
  const size = covariance.length;
  if (entries.length !== size * size) return false;
  for (let i = 0; i < size; i++) {
    const row = covariance[i];
    for (let j = 0; j < size; j++) if (row[j] !== entries[i * size + j]) return false;
  }
  return true;
}

function factorOnce(covariance: Rows): Factored | undefined {
  for (const known of recent) if (hasEntries(known, covariance)) return known;
  const factored = factor(covariance);
  if (factored && recent.unshift(factored) > MOST_RECENT) recent.pop();
  return factored;
}

let whitened = new Float64Array(0);

class MultivariateNormal extends Multivariate {
  declare readonly mean: ArrayLike<number>;
  declare readonly covariance: Factored;
  constructor(mean: ArrayLike<number>, covariance: Factored) {
    super();
    this.mean = mean;
    this.covariance = covariance;
  }
  get size(): number {
    return this.mean.length;
  }
  get dimension(): number {
    return this.mean.length;
  }
  protected squaredDistance(name: string, x: ArrayLike<number>): number {
    const { mean, size } = this;
    requirePoint(name, x, size);
    if (whitened.length < size) whitened = new Float64Array(size);
    for (let i = 0; i < size; i++) whitened[i] = x[i] - mean[i];
    return whiten(this.covariance.lower, size, whitened);
  }
  logDensity(x: ArrayLike<number>): number {
    const squares = this.squaredDistance("multivariateNormal", x);
    return finite(this.covariance.logPeak - 0.5 * squares, "multivariateNormal", x[0]);
  }
  sample(random: Random): number[] {
    return sampleEntries(this, random);
  }
  sampleCoordinates(random: Random): number[] {
    const noise = Array.from(this.mean, () => random.normal());
    return Array.from(this.mean, (centre, i) => {
      let offset = 0;
      for (let j = 0; j <= i; j++) offset += this.covariance.lower[i * noise.length + j] * noise[j];
      return centre + offset;
    });
  }
  constrain(x: ArrayLike<number>, offset: number, value: number[], accumulator: LogDensityAccumulator): void {
    let isBeyond = false;
    for (let i = 0; i < this.size; i++) {
      value[i] = Math.abs(x[offset + i]) < Infinity ? x[offset + i] : overflow(accumulator);
      isBeyond ||= Math.abs(value[i]) > LARGEST;
    }
    const logDensity = this.logDensity(value);
    accumulator.logDensity += logDensity;
    if (!isBeyond) return;
    // In units of its sd an element has about this log density, if all are equally far from their means.
    const each = (logDensity - this.covariance.logPeak) / this.size;
    for (let i = 0; i < this.size; i++) {
      if (Math.abs(value[i]) > LARGEST) value[i] = saturated(value[i], 1, each, accumulator);
    }
  }
}

/** Multivariate t: the normal's offsets from the location, all divided by one √(chi-square / degrees). */
class MultivariateStudentT extends MultivariateNormal {
  constructor(
    private readonly degrees: number,
    location: ArrayLike<number>,
    scale: Factored,
  ) {
    super(location, scale);
  }
  override logDensity(x: ArrayLike<number>): number {
    const { degrees, size } = this;
    const kernel = -0.5 * (degrees + size) * Math.log1p(this.squaredDistance("multivariateStudentT", x) / degrees);
    const logGain = logRisingFactorial(degrees / 2, size / 2) - 0.5 * size * Math.log(degrees / 2);
    return finite(this.covariance.logPeak + logGain + kernel, "multivariateStudentT", x[0]);
  }
  override sampleCoordinates(random: Random): number[] {
    const stretch = Math.exp(-0.5 * (random.logOfGamma(this.degrees / 2) - Math.log(this.degrees / 2)));
    return super.sampleCoordinates(random).map((value, i) => this.mean[i] + stretch * (value - this.mean[i]));
  }
}

/** Undefined unless it is a covariance matrix of this size. */
export function factoredCovariance(covariance: Rows, size: number): Factored | undefined {
  if (!(isList(covariance) && covariance.length === size)) return undefined;
  for (let i = 0; i < size; i++) if (covariance[i]?.length !== size) return undefined;
  return factorOnce(covariance);
}

function factoredAbout(mean: ArrayLike<number>, covariance: Rows): Factored | undefined {
  if (!isList(mean)) return undefined;
  for (let i = 0; i < mean.length; i++) if (!(mean[i] >= -Infinity)) return undefined;
  return factoredCovariance(covariance, mean.length);
}

/** The multivariate normal distribution. The covariance is an array of rows. */
export function multivariateNormal(mean: ArrayLike<number>, covariance: Rows): Distribution<number[]> {
  const factored = factoredAbout(mean, covariance);
  if (!factored) {
    const needs = "an array of means and a symmetric, positive definite covariance matrix of the same size";
    illegal("multivariateNormal", needs, mean, covariance);
  }
  return new MultivariateNormal(mean, factored);
}

/** The multivariate t distribution. Its covariance is scale × degrees / (degrees − 2). */
export function multivariateStudentT(
  degrees: number,
  location: ArrayLike<number>,
  scale: Rows,
): Distribution<number[]> {
  const factored = factoredAbout(location, scale);
  if (!(factored && degrees >= 0)) {
    const needs =
      "positive degrees of freedom, a location, and a symmetric, positive definite scale matrix of its size";
    illegal("multivariateStudentT", needs, degrees, location, scale);
  }
  return new MultivariateStudentT(Math.min(degrees, MOST_DEGREES), location, factored);
}
