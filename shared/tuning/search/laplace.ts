import { cholesky } from "../../math/cholesky.js";
import { addMultiple } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { type ComponentShape, FEATURES } from "../../sampler/references/component.js";
import { fitIntegerTable } from "../../sampler/references/integer-table.js";
import { continuousIndices, type Point, type Surface } from "./surface.js";
import { widthAlong } from "./widths.js";

/**
 * The step of the second differences, in widths: short, so that a ridge's slight curvature is not lost in its bend or
 * in heavy tails. This serves Student's t on a ridge 100 times as long as it is wide, at a log density of up to 1e7.
 */
const STEP = 0.003;
/** A curvature that is not quite positive gets its diagonal raised by each of these shares in turn. */
const JITTERS = [0, 1e-6, 1e-4, 0.01, 0.1, 1];
/** A term that moves a residual by less than this, over its coordinate's whole spread, is left out. */
const LEAST_TERM = 0.02;
/** An integer's table is that of this many equal draws, which leaves some 1.5% to its other values. */
const TABLE_DRAWS = 400;

/** The normal with a peak's curvature: z = T·(y − top) is standard, for a lower triangular T. */
export interface Laplace {
  /** The rows of T. */
  rows: Float64Array[];
  /** The columns of T's inverse: the steps in y that change one z by 1. */
  axes: Float64Array[];
  /** log |dy/dz|. */
  logVolume: number;
}

/** Minus the Hessian in units of the widths, with the coordinates in reverse order. */
function reversedCurvature(surface: Surface, { y, height }: Point, widths: Float64Array): Float64Array {
  const n = y.length;
  const trial = y.slice();
  const bend = (i: number, j: number): number => {
    let total = 2 * height;
    for (const sign of [1, -1]) {
      trial[i] = y[i] + sign * STEP * widths[i];
      trial[j] = y[j] + sign * STEP * widths[j];
      total -= surface.height(trial);
    }
    [trial[i], trial[j]] = [y[i], y[j]];
    return total / STEP ** 2;
  };
  const diagonal = y.map((_, i) => bend(i, i));
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = i === j ? diagonal[i] : (bend(i, j) - diagonal[i] - diagonal[j]) / 2;
      matrix[(n - 1 - i) * n + (n - 1 - j)] = entry;
      matrix[(n - 1 - j) * n + (n - 1 - i)] = entry;
    }
  }
  return matrix;
}

/** The Hessian gives the directions. Their lengths are then measured, which also serves at a cusp or on a flat top. */
export function fitLaplace(surface: Surface, top: Point, widths: Float64Array): Laplace {
  const n = widths.length;
  const curvature = reversedCurvature(surface, top, widths);
  let lower: Float64Array | undefined;
  if (curvature.every(Number.isFinite)) for (const jitter of JITTERS) lower ??= cholesky(curvature, n, jitter);
  const rows = Array.from(widths, (_, j) =>
    Float64Array.from(
      { length: j + 1 },
      (_, i) => (lower ? lower[(n - 1 - i) * n + (n - 1 - j)] : Number(i === j)) / widths[i],
    ),
  );
  const directions = rows.map((_, j) => solveForAxis(rows, j));
  let logVolume = 0;
  const axes = directions.map((direction, j) => {
    const most = direction.reduce(
      (least, step, i) => Math.min(least, surface.periods[i] / 4 / Math.abs(step)),
      Infinity,
    );
    const { width } = widthAlong(surface, top, direction, 1, most);
    rows[j] = rows[j].map((entry) => entry / width);
    logVolume -= Math.log(rows[j][j]);
    return direction.map((step) => step * width);
  });
  return { rows, axes, logVolume };
}

function solveForAxis(rows: Float64Array[], j: number): Float64Array {
  const axis = new Float64Array(rows.length);
  for (let i = j; i < rows.length; i++) {
    let rest = Number(i === j);
    for (let k = j; k < i; k++) rest -= rows[i][k] * axis[k];
    axis[i] = rest / rows[i][i];
  }
  return axis;
}

/** The step in y that z stands for. */
export function stepFor({ axes }: Laplace, z: Float64Array): Float64Array {
  const step = new Float64Array(z.length);
  for (let j = 0; j < z.length; j++) addMultiple(step, z[j], axes[j]);
  return step;
}

/**
 * The normal as a component of a mixture, `stretch` times as wide, around the state x and at its integers. It gives no
 * law to the coordinates that the surface `held`.
 */
export function componentOf(
  target: Target,
  x: Float64Array,
  { rows, axes }: Laplace,
  stretch: number,
  held?: number[],
): ComponentShape {
  const indices = continuousIndices(target, held);
  const spreads = rows.map((_, i) => Math.sqrt(axes.reduce((sum, axis) => sum + axis[i] ** 2, 0)));
  const scale = new Float64Array(x.length).fill(1);
  const conditionals = rows.map((row, j) => {
    scale[indices[j]] = stretch * spreads[j];
    const own = row[j] * spreads[j];
    const kept = [...Array(j).keys()].filter((i) => Math.abs(row[i]) * spreads[i] > LEAST_TERM);
    const mean = {
      intercept: 0,
      features: kept.map((i) => FEATURES.count * indices[i] + FEATURES.linear),
      coefficients: kept.map((i) => (-row[i] * spreads[i]) / own),
    };
    return { coordinate: indices[j], mean, logScale: { intercept: -Math.log(own), features: [], coefficients: [] } };
  });
  const tables = target.coordinates.flatMap(({ kind }, k) =>
    kind === "integer" ? [fitIntegerTable(k, new Float64Array(TABLE_DRAWS).fill(x[k]))] : [],
  );
  return { center: x, scale, tables, conditionals };
}
