import { addMultiple, dot } from "../../math/vectors.js";
import type { Point } from "./surface.js";

/** The pairs of steps and changes of slope from which the curvature is estimated. */
const MEMORY = 20;
/** With no curvature known, a first probe goes this share of the coordinates' scales: short, to stay in the basin. */
const FIRST_PROBE = 0.004;
/** How many times longer than the last a trial step may be: to a parabola's vertex, and where there is none. */
const MAX_LEAP = 400;
const GROWTH = 3;
/** Bounds the evaluations of one line search. Shrinking tenfold as often spans any double's digits. */
const MAX_TRIALS = 20;

/** What a climb needs of a surface. */
export interface Slopes {
  /** Room for a point that is evaluated and not kept. */
  readonly between: Float64Array;
  height(y: Float64Array): number;
  slope(point: Point, scales: Float64Array): Float64Array;
  /** May move y into bounds. */
  place(y: Float64Array): unknown;
}

/** A climb between two steps. Plain data. */
export interface AscentState {
  point: Point;
  pairs: { step: Float64Array; fall: Float64Array; product: number }[];
  last?: { y: Float64Array; slope: Float64Array };
  /** The slope at `point`, once it is known. */
  slope?: Float64Array;
}

export function startAscent(point: Point): AscentState {
  return { point, pairs: [], last: undefined, slope: undefined };
}

/** A climb by limited-memory BFGS (Nocedal 1980), one step at a time. */
export class Ascent {
  /** `scales` are guesses at the coordinates' standard deviations. */
  constructor(
    private readonly surface: Slopes,
    private readonly state: AscentState,
    private readonly scales: Float64Array,
  ) {}

  get point(): Point {
    return this.state.point;
  }

  get slope(): Float64Array {
    this.state.slope ??= this.surface.slope(this.point, this.scales);
    return this.state.slope;
  }

  /** Takes one step uphill, and returns the height gained. */
  step(): number {
    const { point, slope, state } = this;
    this.learn(slope);
    const direction = this.direction(slope);
    const next = lineSearch(this.surface, point, direction, dot(slope, direction));
    state.last = { y: point.y, slope };
    if (next === point) return 0;
    state.point = next;
    state.slope = undefined;
    return next.height - point.height;
  }

  private learn(slope: Float64Array): void {
    const { last, pairs } = this.state;
    if (last === undefined) return;
    const step = this.point.y.slice();
    const fall = last.slope.slice();
    addMultiple(step, -1, last.y);
    addMultiple(fall, -1, slope);
    const product = dot(step, fall);
    if (product > 0 && product < Infinity) pairs.push({ step, fall, product });
    if (pairs.length > MEMORY) pairs.shift();
  }

  /** The two-loop recursion, with the squared scales as the first guess at the inverse curvature. */
  private direction(slope: Float64Array): Float64Array {
    const { scales } = this;
    const { pairs } = this.state;
    const rest = slope.slice();
    const shares = pairs.map(() => 0);
    for (let i = pairs.length - 1; i >= 0; i--) {
      shares[i] = dot(pairs[i].step, rest) / pairs[i].product;
      addMultiple(rest, -shares[i], pairs[i].fall);
    }
    const newest = pairs.at(-1);
    const along = newest?.fall ?? slope;
    let squares = 0;
    for (let j = 0; j < rest.length; j++) squares += (along[j] * scales[j]) ** 2;
    const factor = newest ? newest.product / squares : FIRST_PROBE / Math.sqrt(squares);
    for (let j = 0; j < rest.length; j++) rest[j] *= factor * scales[j] * scales[j];
    for (let i = 0; i < pairs.length; i++) {
      addMultiple(rest, shares[i] - dot(pairs[i].fall, rest) / pairs[i].product, pairs[i].step);
    }
    return rest;
  }
}

/**
 * The nearest summit along a direction, roughly, or `from` itself if no higher point was found. It follows the local
 * parabola and does not look further, since a higher point further on may lie in another basin.
 */
function lineSearch(surface: Slopes, from: Point, direction: Float64Array, slope: number): Point {
  if (!(slope > 0 && slope < Infinity)) return from;
  const y = surface.between;
  let bestHeight = from.height;
  let bestLength = 0;
  let length = 1;
  let promised = Infinity;
  let tooLong = Infinity;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    y.set(from.y);
    addMultiple(y, length, direction);
    const height = surface.height(y);
    const gain = height - from.height;
    const shortfall = slope * length - gain;
    const vertex = shortfall > 0 ? (slope * length * length) / (2 * shortfall) : Infinity;
    if (height > bestHeight) {
      // On an exponential wall every parabola's vertex is near, and the gain outruns what it promised.
      const outruns = gain > 1.1 * promised;
      bestHeight = height;
      bestLength = length;
      if (tooLong < Infinity || (!outruns && vertex < 1.5 * length)) break;
      length = vertex < Infinity && !outruns ? Math.min(vertex, MAX_LEAP * length) : GROWTH * length;
      promised = outruns ? 0 : length === vertex ? (slope * vertex) / 2 : Infinity;
    } else if (bestLength === 0) {
      tooLong = length;
      length = Math.max(0.1 * length, vertex);
    } else {
      tooLong = length;
      if (length < 1.1 * GROWTH * bestLength) break;
      length = Math.sqrt(length * bestLength);
    }
  }
  if (bestLength === 0) return from;
  const best = from.y.slice();
  addMultiple(best, bestLength, direction);
  surface.place(best);
  return { y: best, height: bestHeight };
}
