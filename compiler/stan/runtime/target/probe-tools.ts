// What the probes that probe.ts runs have in common.
import type { Evaluator } from "./evaluator.js";

/** With up to this many coordinates, a probe may spend hundreds of evaluations on each. */
export const SMALL = 50;
const CLIMBING_SWEEPS = 8;
const MOST_NAMED = 8;

/** An index out of range this far out is no finding about the tails. */
export function logJointOrZero(evaluator: Evaluator, x: Float64Array, gradient?: Float64Array): number {
  try {
    return evaluator.logJoint(x, gradient);
  } catch {
    return -Infinity;
  }
}

/** Coordinate ascent on the log density, by ever longer steps, leaving the `fixed` ones alone. */
export function coordinateAscent(evaluator: Evaluator, base: Float64Array, fixed: number[]): Float64Array {
  const x = base.slice();
  let best = logJointOrZero(evaluator, x);
  for (let sweep = 0; sweep < CLIMBING_SWEEPS; sweep++) {
    for (const i of x.keys()) {
      for (let step = 0.1; !fixed.includes(i) && Math.abs(step) < 1e9; ) {
        const before = x[i];
        x[i] += step;
        const value = logJointOrZero(evaluator, x);
        if (value > best) [best, step] = [value, 2 * step];
        else [x[i], step] = [before, step === 0.1 ? -step : Infinity];
      }
    }
  }
  return x;
}

export function listNames(names: string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}
