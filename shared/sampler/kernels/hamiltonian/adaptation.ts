import { normalQuantile } from "../../../math/special.js";
import { sum } from "../../../math/statistics.js";
import type { MoveLog } from "../kernel.js";
import { QUARTER_TURN, stepsFor } from "./trajectory.js";

export interface HamiltonianParameters {
  /** The longest step, and the length of a trajectory, as angles. */
  stepSize: number;
  angle: number;
}

/** The mean chance of acceptance that steps are tuned for. */
export const ACCEPTANCE = 0.8;
/** One round changes a step by no more than these factors. */
const STEP_CHANGE = { least: 0.4, most: 1.5 };
const MAX_STEPS = 256;
/** The first standard coordinates are the hyperparameters, which move slowest. The length is tuned by this many. */
const WATCHED = 8;
/** Trajectories grow if one of those keeps a correlation above the first over an accepted move, and shrink below the second. */
const CORRELATION = { high: 0.6, low: 0.25 };
const ANGLE_CHANGE = 1.5;
/** Trajectories shrink if more than the first share of them meet an edge, and grow only below the second. */
const STOPS = { most: 0.6, few: 0.3 };
const MAX_ANGLE = 4 * QUARTER_TURN;

/** The log: three sums over trajectories, then three for each watched coordinate. */
const [TRIED, ACCEPTED, STOPPED, FIRST_WATCHED] = [0, 1, 2, 3];
const [SUM, SQUARES, SQUARED_MOVES, SUMS] = [0, 1, 2, 3];

export function newHamiltonianLog(): MoveLog {
  return new Float64Array(FIRST_WATCHED + SUMS * WATCHED);
}

export function watchedOf(z: Float64Array): Float64Array {
  return z.slice(0, WATCHED);
}

/** Notes a trajectory from `from`, as `watchedOf` gave it, to z. */
export function logTrajectory(log: MoveLog, from: Float64Array, z: Float64Array, acceptance: number): void {
  log[TRIED]++;
  log[ACCEPTED] += acceptance;
  for (let j = 0; j < from.length; j++) {
    const at = FIRST_WATCHED + SUMS * j;
    log[at + SUM] += from[j];
    log[at + SQUARES] += from[j] ** 2;
    if (acceptance > 0) log[at + SQUARED_MOVES] += acceptance * (z[j] - from[j]) ** 2;
  }
}

/** Notes a trajectory that met an edge, which says nothing of its steps. */
export function logStop(log: MoveLog): void {
  log[STOPPED]++;
}

/** The number of a trajectory's steps, and their size. */
export function stepsOf({ stepSize, angle }: HamiltonianParameters): { steps: number; step: number } {
  const steps = stepsFor(angle, stepSize, MAX_STEPS);
  return { steps, step: Math.min(stepSize, angle / steps) };
}

export function adaptHamiltonian(parameters: HamiltonianParameters, logs: MoveLog[]): HamiltonianParameters {
  const total = (entry: number): number => sum(logs.map((log) => log[entry]));
  const [tried, accepted] = [total(TRIED), total(ACCEPTED)];
  const stopped = total(STOPPED) / (total(STOPPED) + tried);
  const cleared = parameters.angle * Math.max(STEP_CHANGE.least, Math.log(1 - STOPS.most) / Math.log(1 - stopped));
  if (tried === 0) return stopped > 0 ? { ...parameters, angle: cleared } : parameters;
  // An energy error of sd s is accepted 2Φ(−s/2) of the time, and s grows as the step squared (Beskos et al. 2013).
  const errorAt = (acceptance: number): number => -normalQuantile(Math.min(0.999, Math.max(0.001, acceptance)) / 2);
  const change = Math.sqrt(errorAt(ACCEPTANCE) / errorAt(accepted / tried));
  const stepSize = stepsOf(parameters).step * Math.min(STEP_CHANGE.most, Math.max(STEP_CHANGE.least, change));

  if (stopped > STOPS.most) return { stepSize, angle: cleared };
  if (stopped > STOPS.few) return { stepSize, angle: parameters.angle };
  const correlations = Array.from({ length: WATCHED }, (_, j) => {
    const at = FIRST_WATCHED + SUMS * j;
    const variance = total(at + SQUARES) / tried - (total(at + SUM) / tried) ** 2;
    return variance > 0 && accepted > 0 ? 1 - total(at + SQUARED_MOVES) / accepted / (2 * variance) : 0;
  });
  const slowest = Math.max(...correlations);
  const growth = slowest > CORRELATION.high ? ANGLE_CHANGE : slowest < CORRELATION.low ? 1 / ANGLE_CHANGE : 1;
  return {
    stepSize,
    angle: Math.min(
      MAX_ANGLE,
      Math.max(Math.min(QUARTER_TURN, ANGLE_CHANGE * parameters.angle), growth * parameters.angle),
    ),
  };
}
