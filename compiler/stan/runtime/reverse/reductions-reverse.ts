// The reverse steps of library/reductions.ts and library/containers.ts. A fourth argument is the function's result.
import { take } from "../core/pool.js";
import { filled, flatten, Matrix, tabulate, type Value } from "../core/values.js";
import { sort_indices_asc, sort_indices_desc } from "../library/containers.js";
import { transpose } from "../library/matrices.js";
import * as forward from "../library/reductions.js";
import { type Adjoints, addFlat, addInto, addScaled } from "./adjoints.js";

type Vectors = Float64Array | Float64Array[];

export function sum(seed: number, [value]: Value[], [adjoint]: Adjoints): void {
  addFlat(adjoint, filled(forward.num_elements(value), seed));
}

export function mean(seed: number, args: Value[], adjoints: Adjoints): void {
  sum(seed / forward.num_elements(args[0]), args, adjoints);
}

export function variance(seed: number, [value]: Value[], [adjoint]: Value[]): void {
  const [all, into, center] = [flatten(value), flatten(adjoint), forward.mean(value)];
  for (let i = 0; i < all.length; i++) into[i] += (2 * seed * (all[i] - center)) / Math.max(1, all.length - 1);
}

export function sd(seed: number, args: Value[], adjoints: Value[], result: number): void {
  if (result > 0) variance((0.5 * seed) / result, args, adjoints);
}

/** From the products before and after each factor, since one may be 0. */
export function prod(seed: number, [value]: Value[], [adjoint]: Value[]): void {
  const [all, into] = [flatten(value), flatten(adjoint)];
  const before = take(all.length);
  for (let i = 0, product = seed; i < all.length; product *= all[i++]) before[i] = product;
  for (let i = all.length - 1, product = 1; i >= 0; product *= all[i--]) into[i] += before[i] * product;
}

export function log_sum_exp(seed: number, [value]: Value[], [adjoint]: Value[], result: number): void {
  if (seed === 0 || result === -Infinity) return;
  const all = flatten(value);
  const into = flatten(adjoint);
  for (let i = 0; i < all.length; i++) into[i] += seed * Math.exp(all[i] - result);
}

export function max(seed: number, [value]: Value[], [adjoint]: Value[], result: number): void {
  const at = flatten(value).indexOf(result);
  if (at >= 0) flatten(adjoint)[at] += seed;
}

export { max as min };

export function norm1(seed: number, [a]: Float64Array[], [da]: Float64Array[]): void {
  for (let i = 0; i < a.length; i++) da[i] += seed * Math.sign(a[i]);
}

export function norm2(seed: number, [a]: Float64Array[], [da]: Float64Array[], result: number): void {
  if (result > 0) addScaled(da, seed / result, a);
}

export function squared_distance(seed: number, args: Value[], [da, db]: (Float64Array | undefined)[]): void {
  const [a, b] = args.map(flatten);
  const gaps = tabulate(a.length, (i) => a[i] - b[i]);
  if (da) addScaled(da, 2 * seed, gaps);
  if (db) addScaled(db, -2 * seed, gaps);
}

export function distance(seed: number, args: Value[], adjoints: Float64Array[], result: number): void {
  if (result > 0) squared_distance((0.5 * seed) / result, args, adjoints);
}

export function log_mix(
  seed: number,
  [shares, densities]: [Float64Array, Vectors],
  [dShares, dDensities]: [Float64Array?, Vectors?],
): void {
  if (Array.isArray(densities)) {
    for (const [n, each] of densities.entries())
      log_mix(seed, [shares, each], [dShares, dDensities?.[n] as Float64Array]);
    return;
  }
  const mixed = forward.log_mix(shares, densities);
  for (let k = 0; k < shares.length; k++) {
    const ratio = seed * Math.exp(densities[k] - mixed);
    if (dShares) dShares[k] += ratio;
    if (dDensities) (dDensities as Float64Array)[k] += shares[k] * ratio;
  }
}

/** A matrix is read by columns. */
export function to_vector(seed: Float64Array, _args: unknown, [adjoint]: Value[]): void {
  if (adjoint instanceof Matrix) addInto(adjoint, transpose(new Matrix(adjoint.cols, adjoint.rows, seed)));
  else addFlat(adjoint, seed);
}

export function cumulative_sum(seed: Float64Array, _args: unknown, [adjoint]: Float64Array[]): void {
  for (let i = seed.length - 1, later = 0; i >= 0; i--) {
    later += seed[i];
    adjoint[i] += later;
  }
}

/** Applies a reverse step to each vector of an array of them. */
function eachVector(
  seed: Vectors,
  adjoint: Vectors,
  result: Vectors,
  step: (...vectors: Float64Array[]) => void,
): void {
  if (!Array.isArray(seed)) step(seed, adjoint as Float64Array, result as Float64Array);
  else for (const [n, each] of seed.entries()) eachVector(each, adjoint[n] as Vectors, result[n] as Vectors, step);
}

export function softmax(seeds: Vectors, _args: unknown, [adjoints]: Vectors[], results: Vectors): void {
  eachVector(seeds, adjoints, results, (seed, adjoint, shares) => {
    const average = forward.dot_product(seed, shares);
    for (let i = 0; i < seed.length; i++) adjoint[i] += shares[i] * (seed[i] - average);
  });
}

export function log_softmax(seeds: Vectors, _args: unknown, [adjoints]: Vectors[], results: Vectors): void {
  eachVector(seeds, adjoints, results, (seed, adjoint, logs) => {
    const total = forward.sum(seed);
    for (let i = 0; i < seed.length; i++) adjoint[i] += seed[i] - total * Math.exp(logs[i]);
  });
}

function unsort(seed: Float64Array, order: Float64Array, adjoint: Float64Array): void {
  for (let i = 0; i < seed.length; i++) adjoint[order[i] - 1] += seed[i];
}

export function sort_asc(seed: Float64Array, [values]: Float64Array[], [adjoint]: Float64Array[]): void {
  unsort(seed, sort_indices_asc(values), adjoint);
}

export function sort_desc(seed: Float64Array, [values]: Float64Array[], [adjoint]: Float64Array[]): void {
  unsort(seed, sort_indices_desc(values), adjoint);
}

export function csr_matrix_times_vector(
  seed: Float64Array,
  [rows, , w, v, u, b]: [number, number, ...Float64Array[]],
  [, , dw, , , db]: (Float64Array | undefined)[],
): void {
  for (let i = 0; i < rows; i++) {
    for (let k = u[i] - 1; k < u[i + 1] - 1; k++) {
      if (dw) dw[k] += seed[i] * b[v[k] - 1];
      if (db) db[v[k] - 1] += seed[i] * w[k];
    }
  }
}
