import type { Target } from "../../model/target.js";
import { Path } from "../../sampler/path.js";
import type { Work } from "../../sampler/work.js";
import { MAX_CORE } from "./fit/elimination.js";

/** A real coordinate is moved by this share of its sd. */
const STEP = 1e-3;
/** A partial correlation below this is rounding, or no use to a fit. */
const LEAST_STRENGTH = 1e-5;
const COLUMNS_A_TASK = 128;

export interface DependencePlan {
  /** A typical point, and each coordinate's sd when the others are held. */
  x: Float64Array;
  heldSd: Float64Array;
}

export interface DependenceState {
  evaluations: number;
  score?: Float64Array;
  /** For each of the task's coordinates so far: the real ones whose scores change when it moves, strongest first. */
  columns: Float64Array[];
}

export function dependenceTasks(dimension: number): number {
  return Math.ceil(dimension / COLUMNS_A_TASK);
}

/** Finds the pattern of some columns of the Hessian, by one difference of gradients each. */
export function openDependences(
  target: Target,
  { x, heldSd }: DependencePlan,
  task: number,
  state: DependenceState = { evaluations: 0, columns: [] },
): Work<DependenceState> {
  const path = new Path(target, { reference: "prior" }, state.evaluations);
  const first = task * COLUMNS_A_TASK;
  const count = Math.min(COLUMNS_A_TASK, x.length - first);
  const strengths = new Float64Array(x.length);

  const columnOf = (k: number, before: Float64Array): Float64Array => {
    const coordinate = target.coordinates[k];
    const isInteger = coordinate.kind === "integer";
    const step = isInteger ? 1 : STEP * heldSd[k];
    const isPossible = (value: number): boolean =>
      (!isInteger || (value >= coordinate.lower && value <= coordinate.upper)) &&
      path.logPosterior(x.with(k, value), true) > -Infinity;
    if (!isPossible(x[k] + step) && !isPossible(x[k] - step)) return new Float64Array(0);
    const changed: number[] = [];
    for (let i = 0; i < x.length; i++) {
      strengths[i] = (Math.abs(path.score[i] - before[i]) * heldSd[i]) / (isInteger ? 1 : STEP);
      if (i !== k && strengths[i] > LEAST_STRENGTH) changed.push(i);
    }
    // The pattern is symmetric, so a hyperparameter's weaker neighbours are known from their own columns.
    return Float64Array.from(changed.sort((a, b) => strengths[b] - strengths[a]).slice(0, MAX_CORE));
  };

  return {
    advance(pause) {
      if (!state.score) {
        path.logPosterior(x, true);
        state.score = path.score.slice();
      }
      while (state.columns.length < count) {
        state.columns.push(columnOf(first + state.columns.length, state.score));
        if (pause()) return false;
      }
      return true;
    },
    save: () => ({ ...state, evaluations: path.evaluations }),
    get evaluations() {
      return path.evaluations;
    },
  };
}
