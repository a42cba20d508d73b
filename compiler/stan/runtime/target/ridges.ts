import { randomStream } from "../../../../shared/math/random.js";
import { dot } from "../../../../shared/math/vectors.js";
import type { Evaluator } from "./evaluator.js";
import { logJointOrZero } from "./probe-tools.js";

const STEP = 1e-5;
/** The share of a column that may be left, after the others are taken out of it, for it to count as their sum. */
const COLLINEAR = 1e-8;
/** The same share for a column of gradients, far above their rounding. */
const CLEARLY_APART = 1e-7;
/** Limits on the work. */
const MOST_COORDINATES = 60;
const MOST_ENTRIES = 2e6;

/** All that the density depends on, by way of its statements; nothing if some of it may have been rounded away. */
function inputs(evaluator: Evaluator, x: Float64Array): number[] {
  const { trace, logJoint } = evaluator.traced(x);
  if (trace.rounded || !Number.isFinite(logJoint)) return [];
  const withPriors = trace.elements.filter(({ priors }) => priors.length > 0).map(({ value }) => value);
  return [...trace.variates, ...trace.arguments, ...trace.byHand.values(), ...withPriors];
}

/** How the inputs change with each coordinate, at all the points. Each input is scaled by its greatest change. */
function sensitivities(evaluator: Evaluator, points: Float64Array[], coordinates: number[]): Float64Array[] {
  const count = inputs(evaluator, points[0]).length;
  if (count === 0 || count * points.length * coordinates.length > MOST_ENTRIES) return [];
  const columns = coordinates.map((i) =>
    Float64Array.from(
      points.flatMap((x) => {
        const [up, down] = [STEP, -STEP].map((step) => inputs(evaluator, x.with(i, x[i] + step)));
        return Array.from({ length: count }, (_, k) =>
          up.length === count && up[k] === down[k] ? 0 : up[k] - down[k],
        );
      }),
    ),
  );
  for (const k of columns[0].keys()) {
    const greatest = columns.reduce((most, column) => Math.max(most, Math.abs(column[k])), 0);
    if (greatest !== 0) for (const column of columns) column[k] /= greatest;
  }
  return columns;
}

/** The coordinates in a direction, if a real step along it changes nothing. A curved ridge fails this, and may be proper. */
function confirm(evaluator: Evaluator, x: Float64Array, coordinates: number[], direction: Float64Array): number[] {
  const greatest = Math.max(...direction.map(Math.abs));
  const before = inputs(evaluator, x);
  const change = (isMoved: (weight: number) => boolean): number => {
    const moved = x.slice();
    for (const [k, i] of coordinates.entries()) if (isMoved(direction[k])) moved[i] += (0.1 * direction[k]) / greatest;
    const after = inputs(evaluator, moved);
    return before.reduce(
      (most, value, k) => (value === after[k] ? most : Math.max(most, Math.abs(value - after[k]))),
      0,
    );
  };
  const leading = direction.find((weight) => Math.abs(weight) === greatest);
  const flat = change(() => true) < 1e-5 * change((weight) => weight === leading);
  return flat ? coordinates.filter((_, k) => Math.abs(direction[k]) > 1e-6 * greatest) : [];
}

/**
 * A quick way to rule a ridge out. Every gradient is at right angles to one, so there is none if the gradients at
 * some points near x clearly span all the coordinates.
 */
function gradientsSpan(evaluator: Evaluator, x: Float64Array, coordinates: number[]): boolean {
  if (evaluator.noGradientsBecause() !== undefined) return false;
  const random = randomStream(0, "ridges");
  const gradient = new Float64Array(x.length);
  const rows: Float64Array[] = [];
  for (let k = 0; k < 2 * coordinates.length; k++) {
    const point = x.slice();
    for (const i of coordinates) point[i] += random.normal();
    if (logJointOrZero(evaluator, point, gradient) > -Infinity)
      rows.push(Float64Array.from(coordinates, (i) => gradient[i]));
  }
  const columns = coordinates.map((_, j) => Float64Array.from(rows, (row) => row[j]));
  return columns.every((column, j) => {
    const before = dot(column, column);
    for (const earlier of columns.slice(0, j)) {
      const share = dot(column, earlier) / dot(earlier, earlier);
      for (const k of column.keys()) column[k] -= share * earlier[k];
    }
    return dot(column, column) > CLEARLY_APART ** 2 * before;
  });
}

/**
 * Coordinates of which one fixed combination changes nothing, as with a dummy variable for every group beside an
 * intercept; or none. Gram–Schmidt finds the first column of sensitivities that is a sum of those before it.
 */
export function findRidge(evaluator: Evaluator, points: Float64Array[], coordinates: number[]): number[] {
  if (points.length < 2 || coordinates.length < 2 || coordinates.length > MOST_COORDINATES) return [];
  if (gradientsSpan(evaluator, points[0], coordinates)) return [];
  const basis: { column: Float64Array; weights: Float64Array }[] = [];
  for (const [j, column] of sensitivities(evaluator, points, coordinates).entries()) {
    const squared = dot(column, column);
    if (!(squared > 0)) continue;
    for (const k of column.keys()) column[k] /= Math.sqrt(squared);
    const weights = Float64Array.from(coordinates, (_, k) => Number(k === j) / Math.sqrt(squared));
    for (const earlier of basis) {
      const share = dot(column, earlier.column) / dot(earlier.column, earlier.column);
      for (const k of column.keys()) column[k] -= share * earlier.column[k];
      for (const k of weights.keys()) weights[k] -= share * earlier.weights[k];
    }
    if (dot(column, column) < COLLINEAR ** 2) return confirm(evaluator, points[0], coordinates, weights);
    basis.push({ column, weights });
  }
  return [];
}
