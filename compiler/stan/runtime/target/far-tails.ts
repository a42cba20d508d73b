// A vague prior has much of its mass where no double can go: half of gamma(0.001, 0.001) lies below 1e-300. A bounded
// parameter's coordinate is a logarithm there, and can go on. Such a tail is a power law, so the log density is a
// straight line in the coordinate, and this file continues that line.

/** The coordinate at which a value is 1e300, or 1e-300 from its bound. A prior's constants still fit beside those. */
const LIMIT = 300 * Math.LN10;
/** The line is measured over two steps of this length, which end at the limit. */
const STEP = 10;
/** The falls over the two steps must agree to this share. A lognormal's differ by 1.4%, however wide it is. */
const STRAIGHTNESS = 1e-5;
/**
 * A tail is long if the log density falls by less than 1 over this length, as under a gamma prior of shape below 0.02.
 */
const LONG = 50;
/** Each coordinate that is tried costs a few evaluations. Those of scalars come first. */
const MOST_TRIED = 50;

export class FarTails {
  /** `indices` are the coordinates of single numbers that have a finite bound. */
  constructor(private readonly indices: number[]) {}

  /** The coordinates along which the density has a long tail, as seen from a possible point. */
  longFrom(base: Float64Array, logDensity: (x: Float64Array) => number): number[] {
    const isLong = (i: number, sign: number): boolean => {
      const [near, far] = [LIMIT - LONG, LIMIT].map((distance) => logDensity(base.with(i, sign * distance)));
      return near > far && near < far + 1;
    };
    const tried = this.indices.toSorted((a, b) => a - b).slice(0, MOST_TRIED);
    return tried.filter((i) => isLong(i, 1) || isLong(i, -1));
  }

  /** x with its coordinates brought within the limits; x itself if they all are. */
  held(x: Float64Array): Float64Array {
    let held = x;
    for (let k = 0; k < this.indices.length; k++) {
      const i = this.indices[k];
      if (!(Math.abs(x[i]) > LIMIT)) continue;
      if (held === x) held = x.slice();
      held[i] = LIMIT * Math.sign(x[i]);
    }
    return held;
  }

  /** The log density at x, continued from `held` along each coordinate that differs, if it falls in a straight line. */
  continued(x: Float64Array, held: Float64Array, logDensity: (x: Float64Array) => number): number | undefined {
    const atLimit = logDensity(held);
    let total = atLimit;
    for (const i of this.indices) {
      if (x[i] === held[i]) continue;
      const [near, far] = [1, 2].map((steps) => logDensity(held.with(i, held[i] - steps * STEP * Math.sign(x[i]))));
      const fall = near - atLimit;
      if (!(Math.abs(far - near - fall) < STRAIGHTNESS * fall)) return undefined;
      total -= (fall / STEP) * (Math.abs(x[i]) - LIMIT);
    }
    return total;
  }
}
