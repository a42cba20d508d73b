import { frame, Rejection } from "../core/frame.js";
import { copy, flatten, shapedLike, tabulate, type Value } from "../core/values.js";
import { dot_product } from "../library/reductions.js";
import { type Adjoints, addFlat } from "./adjoints.js";

/** About the cube root of the error of a special function, which balances it against that of the formula. */
const RELATIVE_STEP = 1e-5;

/** A partial derivative that has no closed form, such as that of an incomplete beta function in a shape. */
export function slopeByDifferences(f: (...args: number[]) => number, index: number, ...args: number[]): number {
  const step = RELATIVE_STEP * (Math.abs(args[index]) || 1);
  try {
    return (f(...args.with(index, args[index] + step)) - f(...args.with(index, args[index] - step))) / (2 * step);
  } catch (error) {
    // The point is at the edge of the function's domain, and is still possible.
    if (error instanceof Rejection) return 0;
    throw error;
  }
}

/** So small that a solver nearly always makes the same choices on both sides, and its own error cancels. */
const SOLVER_STEP = 1e-6;
/** The error of a stiff solution does not cancel. This is the square root of the usual tolerance. */
const STIFF_STEP = 1e-3;

/** The reverse step of a solver, which solves again for each number of its arguments that depends on parameters. */
export function addByDifferences(
  seed: Value,
  args: Value[],
  adjoints: Adjoints,
  result: Value,
  solve: (...args: Value[]) => Value,
): void {
  const [seeds, before] = [flatten(seed), flatten(result)];
  if (seeds.every((each) => each === 0)) return;
  frame.isStiff = false;
  const slope = (i: number, numbers: Float64Array, k: number): number => {
    const { top } = frame;
    const moved = copy(numbers);
    const step = frame.isStiff ? STIFF_STEP : SOLVER_STEP;
    moved[k] += step * (Math.abs(numbers[k]) || 1);
    try {
      const after = flatten(solve(...args.with(i, shapedLike(moved, args[i]))));
      if (frame.isStiff && step !== STIFF_STEP) return slope(i, numbers, k);
      const changes = tabulate(after.length, (j) => after[j] - before[j]);
      return dot_product(seeds, changes) / (moved[k] - numbers[k]);
    } catch (error) {
      if (error instanceof Rejection) return 0;
      throw error;
    } finally {
      frame.top = top;
    }
  };
  for (const [i, adjoint] of adjoints.entries()) {
    if (adjoint === undefined) continue;
    const numbers = flatten(args[i]);
    // An infinite limit of an integral cannot be moved.
    addFlat(
      adjoint,
      tabulate(numbers.length, (k) => (Number.isFinite(numbers[k]) ? slope(i, numbers, k) : 0)),
    );
  }
}
