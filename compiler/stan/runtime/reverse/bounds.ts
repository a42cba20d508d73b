// The reverse steps of core/parameters.ts. The log Jacobian is a term of the log density, so its seed is 1.

import type { Parameter } from "../core/parameters.js";
import { take } from "../core/pool.js";
import { flatten, section, type Value } from "../core/values.js";

/** What `between` adds to the adjoint of its argument number `index`. */
export function betweenSlope(index: number, seed: number, u: number, lower: number, upper: number): number {
  if (upper === Infinity) {
    if (lower === -Infinity) return index === 0 ? seed : 0;
    return index === 0 ? seed * Math.exp(u) + 1 : index === 1 ? seed : 0;
  }
  if (lower === -Infinity) return index === 0 ? seed * Math.exp(-u) - 1 : index === 2 ? seed : 0;
  const odds = Math.exp(-Math.abs(u));
  const near = 1 / (1 + odds);
  const [share, rest] = [u > 0 ? near : odds * near, u > 0 ? odds * near : near];
  if (index === 0) return seed * (upper - lower) * share * rest + rest - share;
  return index === 1 ? seed * rest - 1 / (upper - lower) : seed * share + 1 / (upper - lower);
}

export function shiftedSlope(index: number, seed: number, u: number, _offset: number, multiplier: number): number {
  return index === 0 ? seed * multiplier : index === 1 ? seed : seed * u + 1 / multiplier;
}

/** The coordinates of one vector or matrix of a constrained type, with its numbers and their adjoints by rows. */
export interface Constrained {
  u: Float64Array;
  value: Float64Array;
  seed: Float64Array;
  rows: number;
  cols: number;
}

/** Writes the adjoints of the coordinates into `out`. */
export type ReverseStructure = (constrained: Constrained, out: Float64Array) => void;

/** Reverses `readStructured`. */
export function addStructured(
  x: Float64Array,
  { at, count, size, rows, cols }: Parameter,
  reverse: ReverseStructure,
  result: Value,
  seed: Value,
  gradient: Float64Array,
): void {
  if (size === 0) return;
  const [values, seeds, length] = [flatten(result), flatten(seed), rows * cols];
  const free = count / (size / length);
  const out = take(free);
  for (let start = 0, first = at; start < size; start += length, first += free) {
    reverse(
      {
        u: section(x, first, free),
        value: section(values, start, length),
        seed: section(seeds, start, length),
        rows,
        cols,
      },
      out,
    );
    for (let k = 0; k < free; k++) gradient[first + k] += out[k];
  }
}
