import { ModelError } from "../../../../shared/errors.js";
import type { Evaluator } from "./evaluator.js";
import { coordinateAscent, listNames, logJointOrZero, SMALL } from "./probe-tools.js";
import { findRidge } from "./ridges.js";

/** Distances along a coordinate, far beyond any scale in use, at which squares are still finite. */
const LINEAR_REACH = [1e100, 1e75, 1e50];
const EXPONENTIAL_REACH = [300, 225, 150];
/** A smaller fall than this in the log density is none. A gamma(0.001, 0.001) prior falls by 0.075. */
const LEAST_FALL = 1e-4;
/** Every coordinate of a small program is probed; of a larger one, this many of those with no prior. */
const MOST_PROBED = 200;

/** Whether the mass at each distance fails to fall. `logWidth` is the log of the length of line that it stands for. */
function neverFalls(
  reach: number[],
  logDensityAt: (distance: number) => number,
  logWidth: (distance: number) => number,
): boolean {
  let outer = Infinity;
  for (const distance of reach) {
    const logDensity = logDensityAt(distance);
    // Rounding would hide a fall.
    if (!(Math.abs(logDensity) * 1e-14 < LEAST_FALL)) return false;
    const logMass = logDensity + logWidth(distance);
    if (outer < logMass - LEAST_FALL) return false;
    outer = logMass;
  }
  return true;
}

function escapes(evaluator: Evaluator, base: Float64Array, index: number): boolean {
  const x = base.slice();
  const along = (sign: number) => (distance: number) => {
    x[index] = sign * distance;
    return logJointOrZero(evaluator, x);
  };
  // The first coordinate of an ordered vector is linear, though the others are not.
  const linear = (sign: number): boolean => neverFalls(LINEAR_REACH, along(sign), Math.log);
  const exponential = (sign: number): boolean => neverFalls(EXPONENTIAL_REACH, along(sign), () => 0);
  return [1, -1].some(evaluator.linear[index] ? linear : exponential);
}

/** The coordinates of parameters that have no prior of their own. */
function withoutPriors(evaluator: Evaluator, base: Float64Array): number[] {
  return evaluator
    .traced(base)
    .trace.elements.filter(({ priors, offset, parameter }) => priors.length === 0 && offset < parameter.count)
    .map(({ parameter, offset }) => parameter.at + offset);
}

/**
 * Refuses a program whose density has infinite mass along a line. It must be so from each of the possible points
 * given, which are random: then it is so from a set of positive volume, and the posterior is improper.
 */
export function requireProper(evaluator: Evaluator, bases: Float64Array[], program: string): void {
  if (bases.length === 0) return;
  const small = evaluator.names.length <= SMALL;
  const bare = withoutPriors(evaluator, bases[0]);
  const probed = small
    ? [...evaluator.names.keys()]
    : bare.filter((_, k) => k % Math.ceil(bare.length / MOST_PROBED) === 0);
  const refuseIf = (find: (points: Float64Array[]) => number[], subject: string, advice: string): void => {
    let free = find(bases);
    // The points may lie where the posterior never goes, such as with a change point before all of the data.
    if (free.length > 0 && small) free = find(bases.map((base) => coordinateAscent(evaluator, base, free)));
    if (free.length === 0) return;
    throw new ModelError(
      `${program}: the posterior seems improper, because nothing constrains ${subject}${listNames(free.map((i) => evaluator.names[i]))}: ` +
        `the density does not fall off, however far out it goes. ${advice}`,
    );
  };
  const alone = (points: Float64Array[]): number[] =>
    probed.filter((i) => points.every((x) => escapes(evaluator, x, i)));
  refuseIf(alone, "", "Give it a proper prior, or remove it.");
  const together = (points: Float64Array[]): number[] =>
    findRidge(
      evaluator,
      points,
      bare.filter((i) => evaluator.linear[i]),
    );
  refuseIf(together, "a combination of ", "Give them proper priors, or remove a predictor that the others add up to.");
}
