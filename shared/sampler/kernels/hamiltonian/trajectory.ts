import type { Random } from "../../../math/random.js";
import { addMultiple, dot } from "../../../math/vectors.js";
import type { Path } from "../../path.js";

/** Coordinates z in which a trajectory runs. The posterior should be near a standard normal in them. */
export interface StandardMap {
  /** log |dx/dz| at the point last placed, up to a constant. */
  readonly logJacobian: number;
  place(z: Float64Array, x: Float64Array): unknown;
  /** Given the gradient of f(x) at the z last placed, writes that of f(x(z)) + log |dx/dz| into `out`. */
  pullBack(gradient: Float64Array, z: Float64Array, out: Float64Array): void;
}

/** A trajectory under way. Plain data. */
export interface Trajectory {
  momentum: Float64Array;
  /** The angle of one step, and the steps that are left. */
  step: number;
  stepsLeft: number;
  /** The kinetic energy at the start, and the least whole energy since. */
  firstKinetic: number;
  leastEnergy: number;
}

export type StepOutcome = "moving" | "ended" | "diverged" | "impossible";

/** A quarter turn takes a standard normal to an independent point. */
export const QUARTER_TURN = Math.PI / 2;
/** A rise of energy after which no end would be accepted. Going on would only take the model to wild points. */
const DIVERGENCE = 1000;
/** More kinetic energy than a trajectory in equilibrium gains. */
const RUNAWAY = 30;
/** Steps are drawn within this share of their tuned size, so that no trajectory resonates. */
const JITTER = 0.3;
/** This share of trajectories takes steps so much shorter, to get in and out of places narrower than the rest. */
const CAREFUL = { share: 0.1, factor: 0.3 };

export function newTrajectory(size: number): Trajectory {
  return { momentum: new Float64Array(size), step: 0, stepsLeft: 0, firstKinetic: 0, leastEnergy: Infinity };
}

/** The steps of a trajectory that covers about `angle`, none longer than `stepSize`. */
export function stepsFor(angle: number, stepSize: number, most: number): number {
  return Math.min(most, Math.max(1, Math.ceil(angle / stepSize - 0.05)));
}

/** Draws a momentum and a step. */
export function launch(trajectory: Trajectory, steps: number, step: number, random: Random): void {
  const care = random.coarse() < CAREFUL.share ? CAREFUL.factor : 1;
  random.fillNormal(trajectory.momentum);
  trajectory.step = care * step * (1 + JITTER * (2 * random.coarse() - 1));
  trajectory.stepsLeft = steps;
  trajectory.firstKinetic = kineticEnergy(trajectory);
  trajectory.leastEnergy = Infinity;
}

export function kineticEnergy({ momentum }: Trajectory): number {
  return 0.5 * dot(momentum, momentum);
}

/** Whether an impossible point is where too long a step threw the trajectory, and no edge of the model. */
function hasRunAway(trajectory: Trajectory): boolean {
  return !(kineticEnergy(trajectory) < 2 * trajectory.firstKinetic + RUNAWAY);
}

/** Whether a finished trajectory met an edge of the model, on its way or at its end. That says nothing of its step size. */
export function isStoppedByEdge(trajectory: Trajectory, outcome: StepOutcome, isEndPossible: boolean): boolean {
  return outcome === "impossible" || (outcome === "ended" && !isEndPossible && !hasRunAway(trajectory));
}

/**
 * Integrates Hamilton's equations for N(z)^(1 − β) × posterior(z)^β by splitting (Shahbaba et al. 2014). The normal's
 * part of the motion is a rotation, which is exact, and only the rest gives a kick. Each step rotates, kicks and
 * rotates (Casas et al. 2022), so it takes one gradient, and none is needed at either end.
 */
export class Integrator {
  private readonly force: Float64Array;

  constructor(
    private readonly path: Path,
    size: number,
  ) {
    this.force = new Float64Array(size);
  }

  /** One step. It moves z, and uses x, which holds the state's integers, as scratch. */
  step(trajectory: Trajectory, map: StandardMap, beta: number, z: Float64Array, x: Float64Array): StepOutcome {
    const { path, force } = this;
    const { momentum, step } = trajectory;
    rotate(z, momentum, step / 2);
    map.place(z, x);
    const logPosterior = path.logPosterior(x, true);
    if (logPosterior === -Infinity) return hasRunAway(trajectory) ? "diverged" : "impossible";
    map.pullBack(path.score, z, force);
    addMultiple(force, 1, z);
    addMultiple(momentum, (beta * step) / 2, force);
    const energy = kineticEnergy(trajectory) + 0.5 * (1 - beta) * dot(z, z) - beta * (logPosterior + map.logJacobian);
    trajectory.leastEnergy = Math.min(trajectory.leastEnergy, energy);
    if (!(energy - trajectory.leastEnergy < DIVERGENCE)) return "diverged";
    addMultiple(momentum, (beta * step) / 2, force);
    rotate(z, momentum, step / 2);
    return --trajectory.stepsLeft > 0 ? "moving" : "ended";
  }
}

function rotate(z: Float64Array, momentum: Float64Array, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let j = 0; j < z.length; j++) {
    const position = z[j];
    z[j] = cos * position + sin * momentum[j];
    momentum[j] = cos * momentum[j] - sin * position;
  }
}
