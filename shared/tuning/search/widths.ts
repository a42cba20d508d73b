import { addMultiple } from "../../math/vectors.js";
import type { Point, Surface } from "./surface.js";

/** A width is read off where the density has fallen by this many nats: one standard deviation gives 0.5. */
const LEAST_FALL = 0.15;
const MOST_FALL = 1.5;
/** The most by which one trial changes the guess, and the most trials: together they span 1e±36. */
const MAX_FACTOR = 32;
const MAX_TRIALS = 24;

/** The point so many lengths of a direction away from another, evaluated. */
export function pointAlong(surface: Surface, from: Point, direction: Float64Array, length: number): Point {
  const y = from.y.slice();
  addMultiple(y, length, direction);
  return { y, height: surface.height(y) };
}

export interface Width {
  /** In lengths of the direction. */
  width: number;
  /** The highest point met within about that width. One further off may lie on another hill. */
  highest: Point;
}

/**
 * The standard deviation of the normal that falls as the surface does on both sides of a point, along a direction.
 * Against an edge one side serves. On a plateau it is about the distance to the nearer cliff.
 */
export function widthAlong(
  surface: Surface,
  point: Point,
  direction: Float64Array,
  guess: number,
  most: number,
): Width {
  let highest = point;
  let [short, long, width] = [0, Infinity, Math.min(guess, most)];
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const sides = [width, -width].map((length) => pointAlong(surface, point, direction, length));
    const [ahead, behind] = sides.map(({ height }) => point.height - height);
    const isOneSided = Math.max(ahead, behind) === Infinity;
    const fall = isOneSided ? Math.min(ahead, behind) : (ahead + behind) / 2;
    if (fall <= MOST_FALL) for (const side of sides) if (side.height > highest.height) highest = side;
    const ideal = fall > 0 ? width / Math.sqrt(2 * fall) : Infinity;
    if (fall >= LEAST_FALL && fall <= MOST_FALL) return { width: Math.min(ideal, most), highest };
    if (fall < LEAST_FALL) short = width;
    else long = width;
    if (short === most || long < 1.5 * short) break;
    const next = Math.min(most, MAX_FACTOR * width, Math.max(width / MAX_FACTOR, ideal));
    width = next > 1.1 * short && next < long / 1.1 ? next : long < Infinity ? Math.sqrt(short * long) : most;
  }
  return { width: short > 0 ? short : width, highest };
}

/** The width along each axis in turn, moving on to any higher point that is met. */
export function axisWidths(
  surface: Surface,
  from: Point,
  guesses: Float64Array,
): { widths: Float64Array; point: Point } {
  let point = from;
  const widths = guesses.map((guess, j) => {
    const axis = new Float64Array(guesses.length);
    axis[j] = 1;
    const { width, highest } = widthAlong(surface, point, axis, guess, surface.periods[j] / 4);
    point = highest;
    return width;
  });
  return { widths, point };
}
