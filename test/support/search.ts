import { defineTarget, normal } from "../../shared/model/index.js";
import { densityAt, type Target } from "../../shared/model/target.js";
import { DEFAULT_SETTINGS, type MethodSettings } from "../../shared/sampler/settings.js";
import { finishWork } from "../../shared/sampler/work.js";
import type { Evaluate } from "../../shared/tuning/replay.js";
import { closeRound, openTask, startTuning } from "../../shared/tuning/rounds.js";
import type { Transition } from "../../shared/tuning/transitions.js";

export type LogDensity = (x: Readonly<Float64Array>) => number;

export const PRIOR_SD = 5;

/** A target whose unnormalized posterior is exactly `logDensity`, and whose starts are draws of N(0, PRIOR_SD² I). */
export function shaped(dimension: number, logDensity: LogDensity): Target {
  const prior = normal(0, PRIOR_SD);
  const logReference: LogDensity = (x) => x.reduce((total, value) => total + prior.logDensity(value), 0);
  return defineTarget({
    normalized: true,
    drawReference: (random) => Array.from({ length: dimension }, () => PRIOR_SD * random.normal()),
    logReference,
    potential: (x) => logReference(x) - logDensity(x),
  }).bind({});
}

export function evaluatorOf(target: Target): Evaluate {
  return (x) => densityAt(target, x);
}

export const TILTED = { center: [1, -2, 3, 0.5], sds: [1, 0.3, 0.1, 0.01] };
/** Halved, its rows are orthonormal, and none lies near an axis. */
const HADAMARD = [
  [1, 1, 1, 1],
  [1, -1, 1, -1],
  [1, 1, -1, -1],
  [1, -1, -1, 1],
];

/** The squared distance from TILTED's centre, in its standard deviations along the rows of HADAMARD. */
export const tiltedSquares: LogDensity = (x) =>
  HADAMARD.reduce((total, row, i) => {
    const along = row.reduce((sum, sign, j) => sum + (sign / 2) * (x[j] - TILTED.center[j]), 0);
    return total + (along / TILTED.sds[i]) ** 2;
  }, 0);

/** In 4 dimensions, with a top of height 0. */
export const rotatedNormal: LogDensity = (x) => -tiltedSquares(x) / 2;

/** Rosenbrock's bent ridge, with a top of height 0 at (1, 1). */
export const banana: LogDensity = ([a, b]) => -((1 - a) ** 2) - 100 * (b - a * a) ** 2;

export interface Searched extends Transition {
  /** The number of tasks in each round of the search, and the evaluations of them all. */
  tasks: number[];
  evaluations: number;
}

/** Tunes until the search is over, and gives what follows it. */
export function searchInMemory(target: Target, overrides: Partial<MethodSettings> = {}): Searched {
  const settings = { ...DEFAULT_SETTINGS, ...overrides };
  const tasks: number[] = [];
  let evaluations = 0;
  let state = startTuning();
  while (["prior scales", "annealing", "search"].includes(state.stage)) {
    const finished = Array.from({ length: state.tasks }, (_, i) => finishWork(openTask(target, settings, state, i)));
    const next = closeRound(target, settings, state, finished);
    if (state.stage === "search") {
      tasks.push(state.tasks);
      evaluations += next.evaluations - state.evaluations;
    }
    state = next;
  }
  return { ...(state.underWay as Transition), tasks, evaluations };
}
