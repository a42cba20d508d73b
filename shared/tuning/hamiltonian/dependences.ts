import { addMultiple, dot, times } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { Path } from "../../sampler/path.js";
import type { RotationShape } from "../../sampler/references/rotation.js";
import type { Work } from "../../sampler/work.js";
import type { Draw } from "./draws.js";
import { MAX_CORE } from "./fit/elimination.js";

/** A real coordinate is moved by this share of its sd. */
const STEP = 1e-3;
/** A partial correlation below this is rounding, or no use to a fit. */
const LEAST_STRENGTH = 1e-5;
const COLUMNS_A_TASK = 128;
/** A coordinate with fewer neighbours is the scale of too few to matter. */
const LEAST_SCALED = 3;

/** Which coordinates depend on which. */
export interface Structure {
  /** By coordinate: the real ones whose scores change when it moves, strongest first. */
  columns: Float64Array[];
  /** How far each acts as a scale for others. */
  influence: number[];
  /** With this, all is in the rotated coordinates. */
  rotation?: RotationShape;
}

export interface DependencePlan {
  /** Two typical points, and each coordinate's sd when the others are held. */
  draws: [Draw, Draw];
  heldSd: Float64Array;
}

/** For each of the task's coordinates so far. */
export interface DependenceState extends Structure {
  evaluations: number;
}

export function dependenceTasks(dimension: number): number {
  return Math.ceil(dimension / COLUMNS_A_TASK);
}

export function structureOf(tasks: DependenceState[]): Structure {
  return { columns: tasks.flatMap(({ columns }) => columns), influence: tasks.flatMap(({ influence }) => influence) };
}

/**
 * Finds the pattern of some columns of the Hessian, by one difference of gradients each. A scale's column holds the
 * deviations of what it scales, so it points another way at another draw, where that of a location does not.
 */
export function openDependences(
  target: Target,
  { draws, heldSd }: DependencePlan,
  task: number,
  state: DependenceState = { evaluations: 0, columns: [], influence: [] },
): Work<DependenceState> {
  const path = new Path(target, { reference: "prior" }, state.evaluations);
  const first = task * COLUMNS_A_TASK;
  const count = Math.min(COLUMNS_A_TASK, heldSd.length - first);

  /** In units of the held sds, and without the diagonal. */
  const columnAt = ({ x, score }: Draw, k: number): Float64Array => {
    const coordinate = target.coordinates[k];
    const isInteger = coordinate.kind === "integer";
    const step = isInteger ? 1 : STEP * heldSd[k];
    const isPossible = (value: number): boolean =>
      (!isInteger || (value >= coordinate.lower && value <= coordinate.upper)) &&
      path.logPosterior(x.with(k, value), true) > -Infinity;
    const column = new Float64Array(x.length);
    if (!isPossible(x[k] + step) && !isPossible(x[k] - step)) return column;
    const change = path.score.slice();
    addMultiple(change, -1, score);
    addMultiple(column, isInteger ? 1 : 1 / STEP, times(change, heldSd));
    column[k] = 0;
    return column;
  };

  const addColumn = (k: number): void => {
    const column = columnAt(draws[0], k);
    const changed: number[] = [];
    for (let i = 0; i < column.length; i++) if (Math.abs(column[i]) > LEAST_STRENGTH) changed.push(i);
    // The pattern is symmetric, so a hyperparameter's weaker neighbours are known from their own columns.
    state.columns.push(
      Float64Array.from(changed.sort((a, b) => Math.abs(column[b]) - Math.abs(column[a])).slice(0, MAX_CORE)),
    );
    const other =
      changed.length >= LEAST_SCALED && target.coordinates[k].kind === "real" ? columnAt(draws[1], k) : column;
    const size = Math.sqrt(dot(column, column) * dot(other, other));
    state.influence.push((size - dot(column, other) ** 2 / size) * Math.log1p(changed.length) || 0);
  };

  return {
    advance(pause) {
      while (state.columns.length < count) {
        addColumn(first + state.columns.length);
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
