import { sum } from "../../../../shared/math/statistics.js";
import { display } from "./display.js";
import { choleskyFactor, isSymmetric, TOLERANCE } from "./factorizations.js";
import { reject } from "./frame.js";
import { flatten, type Matrix, sameSize, type Value } from "./values.js";

/** Returns an argument that passes the test, and rejects the point otherwise. */
export function demand<Kind extends Value>(value: Kind, test: (value: Kind) => boolean, allowed: string): Kind {
  return test(value) ? value : reject(`an argument is ${display(value)}, but must be ${allowed}`);
}

export function isNear(value: number, goal: number): boolean {
  return Math.abs(value - goal) <= TOLERANCE;
}

export function isSimplex(vector: Float64Array): boolean {
  for (let i = 0; i < vector.length; i++) if (vector[i] < 0) return false;
  return isNear(sum(vector), 1);
}

export function isStrictlyAscending(vector: Float64Array): boolean {
  for (let i = 1; i < vector.length; i++) if (!(vector[i] > vector[i - 1])) return false;
  return true;
}

export function isCholeskyFactor({ rows, cols, values }: Matrix): boolean {
  for (let i = 0; i < cols && i < rows; i++) {
    if (!(values[i * cols + i] > 0)) return false;
    for (let j = i + 1; j < cols; j++) if (values[i * cols + j] !== 0) return false;
  }
  return rows >= cols;
}

export function isCovarianceMatrix(matrix: Matrix): boolean {
  return isSymmetric(matrix) && choleskyFactor(matrix) !== undefined;
}

export function isCorrelationMatrix(matrix: Matrix): boolean {
  return (
    isCovarianceMatrix(matrix) && matrix.values.every((entry, k) => k % (matrix.cols + 1) !== 0 || isNear(entry, 1))
  );
}

/** The name of the number at an offset into a flattened variable. */
export function elementName(name: string, dims: number[], offset: number): string {
  const indices = dims.map((size, d) => 1 + (Math.floor(offset / dims.slice(d + 1).reduce((a, b) => a * b, 1)) % size));
  return dims.length === 0 ? name : `${name}[${indices}]`;
}

/** A bound, offset or multiplier: one number for the whole variable, or one for each of its numbers. */
export function spread(value: Value, count: number): number | Float64Array {
  if (typeof value === "number") return value;
  const all = flatten(value);
  sameSize("the variable and its bound, offset or multiplier", count, all.length);
  return all;
}

function dimsOf(value: Value): number[] {
  if (typeof value === "number") return [];
  return "rows" in value ? [value.rows, value.cols] : [value.length, ...dimsOf(value[0])];
}

export function checkBounds(name: string, value: Value, lower: Value, upper: Value): void {
  const all = flatten(value);
  const lows = spread(lower, all.length);
  const highs = spread(upper, all.length);
  for (let i = 0; i < all.length; i++) {
    const low = typeof lows === "number" ? lows : lows[i];
    const high = typeof highs === "number" ? highs : highs[i];
    if (all[i] >= low && all[i] <= high) continue;
    const allowed = all[i] > high || low === -Infinity ? `at most ${high}` : `at least ${low}`;
    reject(`${elementName(name, dimsOf(value), i)} is ${display(all[i])}, but is declared to be ${allowed}`, true);
  }
}
