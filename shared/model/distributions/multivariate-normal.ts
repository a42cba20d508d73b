import { cholesky } from "../../math/cholesky.js";
import type { Random } from "../../math/random.js";
import { HALF_LOG_TWO_PI } from "../../math/special.js";
import { whiten } from "../families/vectors.js";
import {
  type Distribution,
  LARGEST,
  type LogDensityAccumulator,
  Multivariate,
  overflow,
  saturated,
} from "./distribution.js";
import { finite, illegal, isList, requirePoint } from "./faults.js";

type Matrix = ArrayLike<ArrayLike<number>>;

/** A covariance matrix, row by row, and what follows from it. */
interface Factored {
  entries: Float64Array;
  /** The Cholesky factor. NaN where the matrix overflowed or is singular to rounding, so no point is possible. */
  lower: Float64Array;
  logPeak: number;
}

/** The relative error that rounding may leave in a covariance. */
const ROUNDING = 1e-8;

/** Undefined if the matrix is no covariance. */
function factor(covariance: Matrix): Factored | undefined {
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

function hasEntries({ entries }: Factored, covariance: Matrix): boolean {
  const size = covariance.length;
  if (entries.length !== size * size) return false;
  for (let i = 0; i < size; i++) {
    const row = covariance[i];
    for (let j = 0; j < size; j++) if (row[j] !== entries[i * size + j]) return false;
  }
  return true;
}

function factorOnce(covariance: Matrix): Factored | undefined {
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
  logDensity(x: ArrayLike<number>): number {
    const { mean, size } = this;
    const { lower, logPeak } = this.covariance;
    requirePoint("multivariateNormal", x, size);
    if (whitened.length < size) whitened = new Float64Array(size);
    for (let i = 0; i < size; i++) whitened[i] = x[i] - mean[i];
    return finite(logPeak - 0.5 * whiten(lower, size, whitened), "multivariateNormal", x[0]);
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

function fits(mean: ArrayLike<number>, covariance: Matrix): boolean {
  if (!(isList(mean) && isList(covariance) && covariance.length === mean.length)) return false;
  for (let i = 0; i < mean.length; i++) {
    if (!(mean[i] >= -Infinity && covariance[i]?.length === mean.length)) return false;
  }
  return true;
}

/** The multivariate normal distribution. The covariance is an array of rows. */
export function multivariateNormal(mean: ArrayLike<number>, covariance: Matrix): Distribution<number[]> {
  const factored = fits(mean, covariance) ? factorOnce(covariance) : undefined;
  if (!factored) {
    const needs = "an array of means and a symmetric, positive definite covariance matrix of the same size";
    illegal("multivariateNormal", needs, mean, covariance);
  }
  return new MultivariateNormal(mean, factored);
}
