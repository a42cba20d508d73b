import type { Target } from "../../model/target.js";
import { isPossible } from "../../sampler/path.js";
import type { Evaluate } from "../replay.js";

/** A place on a surface: the continuous coordinates, and the log posterior density there. */
export interface Point {
  y: Float64Array;
  height: number;
}

/** A landmark on a surface. */
export interface View extends Point {
  /** One over each width. */
  narrowness: Float64Array;
  slope: Float64Array;
}

/** A bounded parameter comes no nearer to a bound than this share of its range. */
const MARGIN = 1e-9;
/** The standard deviation of a uniform share. */
const SHARE_SCALE = 0.3;
/** A finite difference's step, relative to a coordinate's scale, and the least relative to its value. */
const STEP = 1e-6;
const LEAST_STEP = 1e-11;
/** The step grows up to this where the height is so large that rounding would swamp a difference. */
const LONGEST_STEP = 1e-4;

/** The coordinates that a climb moves. The integers are held meanwhile, and so are those in `held`. */
export function continuousIndices({ coordinates }: Target, held: number[] = []): number[] {
  return [...coordinates.keys()].filter((k) => coordinates[k].kind !== "integer" && !held.includes(k));
}

/**
 * The log posterior density as a function of the continuous coordinates, with the integers as they are in `x`.
 *
 * A *natural* surface undoes the logits: a bounded parameter is its share of its range, as the model's author sees it.
 * Far from a peak the density is much nearer a quadratic there. The peaks themselves are sought on the sampler's own
 * coordinates, where none lies on a bound.
 */
export class Surface {
  readonly size: number;
  /** The whole state last evaluated. */
  readonly x: Float64Array;
  /** Each angle's period, and +∞ for the other coordinates. */
  readonly periods: Float64Array;
  /** Whether any coordinate differs from the sampler's. */
  readonly hasShares: boolean;
  private readonly hasAngles: boolean;
  /** The coordinates that are held. */
  readonly integers: number[];
  /** Room for a point that is evaluated and not kept. */
  readonly between: Float64Array;
  private readonly indices: number[];
  private readonly isShare: boolean[];
  private readonly lower: Float64Array;

  constructor(
    target: Target,
    private readonly evaluate: Evaluate,
    isNatural = false,
    /** Continuous coordinates that are held as the integers are. */
    held?: number[],
  ) {
    this.indices = continuousIndices(target, held);
    const coordinates = this.indices.map((k) => target.coordinates[k]);
    this.size = coordinates.length;
    this.x = new Float64Array(target.coordinates.length);
    this.isShare = coordinates.map((c) => isNatural && c.kind === "real" && c.isLogit === true);
    this.hasShares = this.isShare.includes(true);
    this.lower = Float64Array.from(coordinates, (c) => (c.kind === "real" ? 0 : c.lower));
    this.periods = Float64Array.from(coordinates, (c) => (c.kind === "real" ? Infinity : c.upper - c.lower));
    this.hasAngles = this.periods.some((period) => period < Infinity);
    this.integers = [...target.coordinates.keys()].filter((k) => target.coordinates[k].kind === "integer");
    this.between = new Float64Array(this.size);
  }

  /** The log density at y; −∞ where impossible. Moves y into bounds first. */
  height(y: Float64Array): number {
    const logJacobian = this.place(y);
    return Number.isNaN(logJacobian) ? -Infinity : this.heightHere() - logJacobian;
  }

  /** The sampler's log density at `x`. */
  private heightHere(): number {
    const density = this.evaluate(this.x);
    return isPossible(density) ? density.logPrior - density.potential : -Infinity;
  }

  /** Moves y into bounds, writes it into `x`, and returns log |dy/dx|, or NaN if y is not finite. */
  place(y: Float64Array): number {
    let logJacobian = 0;
    let product = 1;
    for (let j = 0; j < y.length; j++) {
      if (!Number.isFinite(y[j])) return Number.NaN;
      product *= this.placeOne(y, j);
      if (product > 1e-200) continue;
      logJacobian += Math.log(product);
      product = 1;
    }
    return product === 1 ? logJacobian : logJacobian + Math.log(product);
  }

  /** Writes y[j] into `x`, and returns its dy/dx. */
  private placeOne(y: Float64Array, j: number): number {
    const k = this.indices[j];
    if (this.hasShares && this.isShare[j]) {
      const share = Math.min(1 - MARGIN, Math.max(MARGIN, y[j]));
      y[j] = share;
      this.x[k] = Math.log(share / (1 - share));
      return share * (1 - share);
    }
    const period = this.hasAngles ? this.periods[j] : Infinity;
    this.x[k] = period < Infinity ? y[j] - period * Math.floor((y[j] - this.lower[j]) / period) : y[j];
    return 1;
  }

  /** The continuous coordinates of a whole state. */
  locate(x: Float64Array): Float64Array {
    const y = new Float64Array(this.size);
    for (let j = 0; j < y.length; j++) {
      const value = x[this.indices[j]];
      y[j] = this.isShare[j] ? 1 / (1 + Math.exp(-value)) : value;
    }
    return y;
  }

  /** Takes over a state's integers, and evaluates it. */
  enter(x: Float64Array): Point {
    this.x.set(x);
    const y = this.locate(x);
    return { y, height: this.height(y) };
  }

  /** The whole state at y. */
  stateAt(y: Float64Array): Float64Array {
    this.place(y);
    return this.x.slice();
  }

  /** Scales of a whole state's coordinates, as they are on this surface. */
  scalesOf(scales: Float64Array): Float64Array {
    return Float64Array.from(this.indices, (k, j) => (this.isShare[j] ? SHARE_SCALE : scales[k]));
  }

  /** A point of the sampler's surface as it looks on this one, with the slope that it has here if it is level there. */
  view(x: Float64Array, height: number, widths: Float64Array): View {
    const seen = {
      y: this.locate(x),
      height,
      narrowness: widths.map((width) => 1 / width),
      slope: new Float64Array(this.size),
    };
    seen.y.forEach((value, j) => {
      if (!this.isShare[j]) return;
      const stretch = Math.max(MARGIN, value * (1 - value));
      seen.height -= Math.log(stretch);
      seen.narrowness[j] /= stretch;
      seen.slope[j] = (2 * value - 1) / stretch;
    });
    return seen;
  }

  /** to[j] − from[j], the short way round for an angle. */
  gap(from: Float64Array, to: Float64Array, j: number): number {
    const difference = to[j] - from[j];
    const period = this.hasAngles ? this.periods[j] : Infinity;
    return period < Infinity ? difference - period * Math.round(difference / period) : difference;
  }

  /** The gradient, by one-sided differences. */
  slope({ y, height }: Point, scales: Float64Array): Float64Array {
    const slope = new Float64Array(this.size);
    const trial = this.between;
    trial.set(y);
    const level = height + this.place(trial);
    const relativeStep = Math.min(LONGEST_STEP, Math.max(STEP, Math.sqrt(Number.EPSILON * Math.abs(height))));
    for (let j = 0; j < slope.length; j++) {
      const stretch = this.placeOne(trial, j);
      const placed = this.x[this.indices[j]];
      let step = relativeStep * scales[j] + LEAST_STEP * Math.abs(y[j]);
      if (this.isShare[j] && y[j] > 0.5) step = -step;
      for (let side = 0; side < 2; side++, step = -step) {
        trial[j] = y[j] + step;
        const ratio = this.placeOne(trial, j) / stretch;
        const rise = this.heightHere() - level - (ratio === 1 ? 0 : Math.log(ratio));
        if (rise === -Infinity) continue;
        slope[j] = rise / step;
        break;
      }
      this.x[this.indices[j]] = placed;
    }
    return slope;
  }
}
