import { addMultiple, dot } from "../../math/vectors.js";
import type { Hill } from "./hill.js";

/**
 * A valley parts two modes if both hills fall this many nats below the lower top before they meet. Their sum is then a
 * tenth of that top, as between equal normals 4.9 sds apart. Normals fitted to the halves of a plateau fall by 1.5.
 */
export const VALLEY_DEPTH = 3;

/** The limits of the search for a pass. It ends with a lower bound whenever it stops. */
const NEWTON_STEPS = 8;
const HALVINGS = 6;
const GRADIENT_STEPS = 12;
const MAX_REBALANCE = 30;
const DIFFERENCE = 1e-4;

/** Solves (I + balance·JᵀJ)·step = right by conjugate gradients, with J given by its columns. */
function solve(columns: Float64Array[], balance: number, right: Float64Array): Float64Array {
  const [step, image, product] = [0, 1, 2].map(() => new Float64Array(right.length));
  const residual = right.slice();
  const direction = right.slice();
  let norm = dot(residual, residual);
  for (let n = 0, small = 1e-12 * norm; n < GRADIENT_STEPS && norm > small; n++) {
    image.fill(0);
    for (let j = 0; j < columns.length; j++) addMultiple(image, direction[j], columns[j]);
    for (let j = 0; j < columns.length; j++) product[j] = direction[j] + balance * dot(columns[j], image);
    const length = norm / dot(direction, product);
    addMultiple(step, length, direction);
    addMultiple(residual, -length, product);
    const last = norm;
    norm = dot(residual, residual);
    for (let j = 0; j < direction.length; j++) direction[j] = residual[j] + (norm / last) * direction[j];
  }
  return step;
}

/**
 * The height of the pass between two hills: of the highest point found that is on both. The points that minimize
 * r_from² + balance·r_to², in the hills' radii r, form the ridge from one top to the other however the hills bend.
 * Gauss–Newton steps seek the ridge, while the balance is moved to where the two stand equally high.
 * `shift` is added to a point of `from` to name it as `to` does, which differs by whole turns of an angle.
 */
export function passHeight(from: Hill, to: Hill, shift: Float64Array): number {
  const [z, x, ofTo] = [0, 1, 2].map(() => new Float64Array(shift.length));
  const columns = Array.from(shift, () => new Float64Array(shift.length));
  const measure = (point: Float64Array, into: Float64Array): number => {
    from.place(point, x);
    addMultiple(x, 1, shift);
    return to.standardize(x, into);
  };
  const floor = Math.min(from.height, to.height) - VALLEY_DEPTH;
  const fairRatio = (from.height - floor) / (to.height - floor);
  let squaredRadius = measure(z, ofTo);
  let best = Math.min(from.height, to.height - squaredRadius / 2);
  for (let n = 0, balance = 1; n < NEWTON_STEPS && squaredRadius > 0 && squaredRadius < Infinity; n++) {
    columns.forEach((column, j) => {
      z[j] += DIFFERENCE;
      measure(z, column);
      z[j] -= DIFFERENCE;
      for (let k = 0; k < column.length; k++) column[k] = (column[k] - ofTo[k]) / DIFFERENCE;
    });
    const downhill = z.map((value, j) => -value - balance * dot(columns[j], ofTo));
    const step = solve(columns, balance, downhill);
    const loss = dot(z, z) + balance * squaredRadius;
    for (let halvings = 0; halvings < HALVINGS; halvings++) {
      const trial = z.map((value, j) => value + step[j] / 2 ** halvings);
      if (!(dot(trial, trial) + balance * measure(trial, ofTo) < loss)) continue;
      z.set(trial);
      break;
    }
    squaredRadius = measure(z, ofTo);
    best = Math.max(best, Math.min(from.height - dot(z, z) / 2, to.height - squaredRadius / 2));
    const imbalance = Math.sqrt((fairRatio * squaredRadius) / dot(z, z));
    balance *= Math.min(MAX_REBALANCE, Math.max(1 / MAX_REBALANCE, imbalance));
  }
  return Number.isNaN(best) ? -Infinity : best;
}
