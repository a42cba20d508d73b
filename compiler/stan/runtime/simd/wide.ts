// Calls to the SIMD kernels: each copies its vectors into WebAssembly's memory, and its results back out.
import type { Matrix, Numbers } from "../core/values.js";
import { BYTES, type Likelihood, memory, PANEL_ROWS } from "./memory.js";

/** Up to these lengths, a loop is faster than the call to a typed array's own method, or than making a view too. */
const SHORT_IN = 16;
const SHORT_OUT = 64;

function copyIn(heap: Float64Array, at: number, from: Numbers, length: number): void {
  if (typeof from === "number") for (let i = 0; i < length; i++) heap[at + i] = from;
  else if (length > SHORT_IN) heap.set(from, at);
  else for (let i = 0; i < length; i++) heap[at + i] = from[i];
}

function copyOut(heap: Float64Array, at: number, into: Float64Array): void {
  if (into.length > SHORT_OUT) into.set(new Float64Array(heap.buffer, at * BYTES, into.length));
  else for (let i = 0; i < into.length; i++) into[i] = heap[at + i];
}

/** With no successes in no trials, these add exactly 0. They fill the last pair of an odd number of rows. */
const NEUTRAL: Record<Likelihood, number> = {
  bernoulli: 0,
  bernoulli_logit: -Infinity,
  binomial: 0,
  binomial_logit: 0,
  poisson: 0,
  poisson_log: -Infinity,
};

export function likelihood(
  name: Likelihood,
  y: Numbers,
  trials: Numbers | undefined,
  x: Float64Array,
  slopes?: Float64Array,
): number {
  const rows = x.length;
  const column = rows + (rows & 1);
  const space = memory();
  const at = space.reserve(3 * column);
  const { heap, kernels } = space;
  if (column > rows) {
    heap[at + rows] = NEUTRAL[name];
    heap[at + column + rows] = 0;
    heap[at + 2 * column + rows] = 0;
  }
  copyIn(heap, at, x, rows);
  copyIn(heap, at + column, y, rows);
  if (trials !== undefined) copyIn(heap, at + 2 * column, trials, rows);
  const total = kernels[name](column * BYTES, at * BYTES, (at + column) * BYTES, (at + 2 * column) * BYTES);
  if (slopes) copyOut(heap, at, slopes);
  return total;
}

export function map(name: "exps" | "logs", x: Float64Array, out: Float64Array): void {
  const column = x.length + (x.length & 1);
  const space = memory();
  const at = space.reserve(column);
  copyIn(space.heap, at, x, x.length);
  space.kernels[name](column * BYTES, at * BYTES);
  copyOut(space.heap, at, out);
}

export function times(a: Matrix, b: Float64Array, out: Float64Array): void {
  const panels = Math.ceil(a.rows / PANEL_ROWS);
  const space = memory();
  const held = space.hold(a);
  const at = space.reserve(panels * PANEL_ROWS + a.cols);
  const factors = at + panels * PANEL_ROWS;
  copyIn(space.heap, factors, b, a.cols);
  space.kernels.times(held * BYTES, panels, a.cols, factors * BYTES, at * BYTES);
  copyOut(space.heap, at, out);
}

export function addTransposedTimes(a: Matrix, v: Float64Array, into: Float64Array): void {
  const panels = Math.ceil(a.rows / PANEL_ROWS);
  const space = memory();
  const held = space.hold(a);
  const at = space.reserve(panels * PANEL_ROWS + 2 * a.cols);
  const sums = at + panels * PANEL_ROWS;
  const { heap } = space;
  copyIn(heap, at, v, a.rows);
  for (let i = at + a.rows; i < sums; i++) heap[i] = 0;
  space.kernels.transposedTimes(held * BYTES, panels, a.cols, at * BYTES, sums * BYTES);
  for (let j = 0; j < a.cols; j++) into[j] += heap[sums + j];
}
