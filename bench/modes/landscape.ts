// A generated problem as plain data, and its likelihood. `stan.ts` and `nested.py` state the same density.
import { logGamma } from "../../shared/math/special.js";

/**
 * One term of the likelihood: a normalized density times exp(`logScale`). It has the sd `width` in every direction but
 * two, `long` and `thin`, which are orthogonal unit vectors.
 */
export interface Mode {
  center: number[];
  width: number;
  long: number[];
  longWidth: number;
  thin: number[];
  thinWidth: number;
  /** At u sds along `long`, the ridge has moved bend·u² sds along `thin`. This shear keeps volumes. */
  bend: number;
  /** Of Student's t in d dimensions, or 0 for a normal. A mode with heavy tails has no bend. */
  degrees: number;
  logScale: number;
  /** The mode exists only where the flags, read as binary digits from the lowest, make this number. */
  pattern: number;
}

/** Modes are given in standard coordinates t, and the model's parameters are x = origin + unit·t. */
export interface Landscape {
  /** Each t is uniform on (−1, 1), or standard normal. */
  prior: "box" | "normal";
  origin: number[];
  unit: number[];
  /** The prior probability of each flag. */
  chances: number[];
  modes: Mode[];
}

/** The log of a mode's term at its centre. */
export function logPeak({ center, width, longWidth, thinWidth, degrees, logScale }: Mode): number {
  const half = center.length / 2;
  const logVolume = (center.length - 2) * Math.log(width) + Math.log(longWidth * thinWidth);
  const logConstant =
    degrees === 0
      ? -half * Math.log(2 * Math.PI)
      : logGamma(degrees / 2 + half) - logGamma(degrees / 2) - half * Math.log(degrees * Math.PI);
  return logScale + logConstant - logVolume;
}

export function patternChance(chances: number[], pattern: number): number {
  return chances.reduce((product, chance, f) => product * ((pattern >> f) & 1 ? chance : 1 - chance), 1);
}

/** A term this far below the largest changes their sum by less than rounding does. */
const NEGLIGIBLE = -40;
/** The numbers kept for each mode before its vectors. */
const SCALARS = 6;

/** The terms of some modes, packed into one array for speed. */
export class Terms {
  readonly count: number;
  /** The log of each term at the point last given to `largest`. */
  readonly logs: Float64Array;
  private readonly dimension: number;
  private readonly packed: Float64Array;

  constructor(modes: Mode[]) {
    this.count = modes.length;
    this.logs = new Float64Array(modes.length);
    this.dimension = modes[0].center.length;
    this.packed = Float64Array.from(
      modes.flatMap((mode) => [
        ...[logPeak(mode), mode.width ** -2, 1 / mode.longWidth, 1 / mode.thinWidth, mode.bend, mode.degrees],
        ...mode.center.flatMap((value, j) => [value, mode.long[j], mode.thin[j]]),
      ]),
    );
  }

  /** The squared distance of t from mode k, in that mode's sds and along its bend. */
  squaredDistance(k: number, t: Float64Array): number {
    const { packed, dimension } = this;
    const start = k * (SCALARS + 3 * dimension);
    let squares = 0;
    let long = 0;
    let thin = 0;
    for (let j = 0, at = start + SCALARS; j < dimension; j++, at += 3) {
      const offset = t[j] - packed[at];
      squares += offset * offset;
      long += offset * packed[at + 1];
      thin += offset * packed[at + 2];
    }
    const u = long * packed[start + 2];
    const v = thin * packed[start + 3] - packed[start + 4] * u * u;
    const rest = dimension === 2 ? 0 : Math.max(0, squares - long * long - thin * thin);
    return rest * packed[start + 1] + u * u + v * v;
  }

  logTerm(k: number, t: Float64Array): number {
    const start = k * (SCALARS + 3 * this.dimension);
    const degrees = this.packed[start + 5];
    const squares = this.squaredDistance(k, t);
    const fall = degrees === 0 ? squares : (degrees + this.dimension) * Math.log(1 + squares / degrees);
    // Overflow, far outside any prior, can give NaN.
    return fall < Infinity ? this.packed[start] - 0.5 * fall : -Infinity;
  }

  /** The index of the largest term at t. */
  largest(t: Float64Array): number {
    const { logs } = this;
    let best = 0;
    for (let k = 0; k < this.count; k++) {
      logs[k] = this.logTerm(k, t);
      if (logs[k] > logs[best]) best = k;
    }
    return best;
  }

  logSum(t: Float64Array): number {
    const best = this.largest(t);
    const top = this.logs[best];
    let others = 0;
    for (let k = 0; k < this.count; k++) {
      const gap = this.logs[k] - top;
      if (gap > NEGLIGIBLE && k !== best) others += Math.exp(gap);
    }
    return others === 0 ? top : top + Math.log(1 + others);
  }
}

/** For each pattern of the flags, its modes' indices and their terms. */
export function termsByPattern({ chances, modes }: Landscape): { indices: number[]; terms: Terms }[] {
  return Array.from({ length: 2 ** chances.length }, (_, pattern) => {
    const indices = [...modes.keys()].filter((k) => modes[k].pattern === pattern);
    return { indices, terms: new Terms(indices.map((k) => modes[k])) };
  });
}
