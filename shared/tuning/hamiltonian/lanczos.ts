// The coefficients of a wide regression all depend on one another, and a dense fit costs their number cubed. Lanczos's
// method finds a rotation that makes their Hessian tridiagonal, so that they form a chain, which is cheap to fit. A prior
// that treats them alike is the same in any rotation, so the chain holds whatever its scale. With n rows it ends after
// about n steps, and the other directions are then independent.
import { Random, type RandomState } from "../../math/random.js";
import { median } from "../../math/statistics.js";
import { addMultiple, dot } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { Path } from "../../sampler/path.js";
import { Rotation, type RotationShape } from "../../sampler/references/rotation.js";
import type { Pause, Work } from "../../sampler/work.js";
import type { Structure } from "./dependences.js";
import { heldBackOf, MAX_CORE } from "./fit/elimination.js";

/** A block of fewer coordinates is fitted as it is. */
const LEAST_BLOCK = 128;
/** The reflections hold no more numbers than this. */
const MOST_NUMBERS = 1.5e6;
/** The length of a move, in typical sds. */
const STEP = 1e-3;
/** It ends once so many steps in a row find next to no coupling: under this share of the curvature, over √size. */
const END = { steps: 3, coupling: 0.2 };

/** The coordinates to rotate: those with very many neighbours, if no other but a hyperparameter is one of them. */
export function blockOf({ coordinates }: Target, { columns, influence }: Structure): number[] | undefined {
  if (coordinates.some(({ kind }) => kind !== "real")) return undefined;
  const hubs = heldBackOf([...columns.keys()], influence);
  const isInBlock = columns.map((column, k) => column.length >= LEAST_BLOCK && !hubs.includes(k));
  const isClosed = columns.every(
    (column, k) => isInBlock[k] || hubs.includes(k) || !column.some((other) => isInBlock[other]),
  );
  const block = [...columns.keys()].filter((k) => isInBlock[k]);
  return isClosed && block.length >= LEAST_BLOCK ? block : undefined;
}

export interface LanczosPlan {
  block: number[];
  /** A typical point, and each coordinate's sd when the others are held. */
  x: Float64Array;
  heldSd: Float64Array;
}

export interface LanczosState {
  random: RandomState;
  evaluations: number;
  score?: Float64Array;
  reflections: Float64Array[];
  uncoupledSteps: number;
}

export class Lanczos implements Work<LanczosState> {
  private readonly state: LanczosState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly rotation: Rotation;
  private readonly stepLength: number;

  constructor(
    target: Target,
    private readonly plan: LanczosPlan,
    stream: RandomState,
    saved?: LanczosState,
  ) {
    this.state = saved ?? { random: stream, evaluations: 0, reflections: [], uncoupledSteps: 0 };
    this.random = new Random(this.state.random);
    this.path = new Path(target, { reference: "prior" }, this.state.evaluations);
    this.rotation = new Rotation({ coordinates: plan.block, reflections: this.state.reflections });
    this.stepLength = STEP * median(plan.block.map((k) => plan.heldSd[k]));
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): LanczosState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state, plan, path } = this;
    const most = Math.min(plan.block.length - 1, MOST_NUMBERS / plan.block.length);
    while (state.reflections.length < most && state.uncoupledSteps < END.steps) {
      if (state.score) this.step(state.score);
      else {
        path.logPosterior(plan.x, true);
        state.score = path.score.slice();
        this.turnTo(new Float64Array(plan.block.length));
      }
      if (pause()) return false;
    }
    return true;
  }

  /** Multiplies the newest direction by the Hessian. The part that lies outside all directions so far is the next. */
  private step(score: Float64Array): void {
    const { state, plan, path, rotation } = this;
    const done = state.reflections.length;
    const moved = new Float64Array(plan.x.length);
    moved[plan.block[done - 1]] = this.stepLength;
    addMultiple(rotation.back(moved, moved), 1, plan.x);
    const change = score.slice();
    addMultiple(change, -1, path.logPosterior(moved, true) > -Infinity ? path.score : score);
    rotation.forward(change, change);
    const rest = Float64Array.from(plan.block.slice(done), (k) => change[k]);
    const isCoupled =
      Math.sqrt(plan.block.length * dot(rest, rest)) > END.coupling * Math.abs(change[plan.block[done - 1]]);
    state.uncoupledSteps = isCoupled ? 0 : state.uncoupledSteps + 1;
    this.turnTo(rest);
  }

  /** Adds the reflection that takes the first remaining axis to this direction, or to a random one if it is none. */
  private turnTo(direction: Float64Array): void {
    const squares = dot(direction, direction);
    if (!(squares > 0 && squares < Infinity)) this.random.fillNormal(direction);
    direction[0] += (direction[0] < 0 ? -1 : 1) * Math.sqrt(dot(direction, direction));
    const length = Math.sqrt(dot(direction, direction));
    this.state.reflections.push(direction.map((value) => value / length));
  }
}

/** The structure in the rotated coordinates, unless the block is of full rank and small enough for a dense fit. */
export function rotated(
  structure: Structure,
  block: number[],
  { reflections, uncoupledSteps }: LanczosState,
): Structure {
  if (uncoupledSteps < END.steps && block.length <= MAX_CORE) return structure;
  const hubs = heldBackOf([...structure.columns.keys()], structure.influence);
  const columns = [...structure.columns];
  block.forEach((k, i) => {
    columns[k] = Float64Array.from(i < reflections.length ? [block[i + 1], ...hubs] : hubs);
  });
  const rotation: RotationShape = { coordinates: block, reflections };
  return { ...structure, columns, rotation };
}
