import { Rejection } from "../core/frame.js";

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
