import type { RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { newSweepCursor, type SweepCursor } from "../../sampler/explorer.js";
import type { MoveLog } from "../../sampler/kernels/kernel.js";
import { carryKernels, type LevelKernel, newLogs } from "../../sampler/kernels/table.js";
import { Path, type PathShape, type Walker } from "../../sampler/path.js";
import type { Start } from "./basins.js";

/** What every population of a search round is to do. */
export interface SearchPlan {
  path: PathShape;
  particles: number;
  /** Draws from the reference to choose the particles and the first descents from. */
  probes: number;
  /** Descents into basins from the probes, and as many again from later generations. */
  descents: number;
  /** Sweeps of each particle at β = 1, each giving a draw. */
  snapshots: number;
  /** Kernels to start from. */
  kernels: LevelKernel[];
  /** Known modes with few draws, each to be sampled by a chain of its own so that no later fit forgets it. */
  rareModes: { anchor: Float64Array; logWeight: number }[];
}

/** One β that the annealing passed through. */
export interface AnnealingStep {
  beta: number;
  barrier: number;
  kernels: LevelKernel[];
  /** One of the particles there. */
  x: Float64Array;
}

export interface PopulationState {
  kind: "population";
  random: RandomState;
  evaluations: number;
  /** Draw the probes, anneal the particles, descend into basins, then run a chain in each new or rare mode. */
  phase: "draw" | "anneal" | "descend" | "rare" | "done";
  draws: number;
  beta: number;
  barrier: number;
  logEvidence: number;
  kernels: LevelKernel[];
  /** Those that the phase moves. */
  walkers: Walker[];
  /** The generation before, whose differences give directions; at the end, the particles themselves. */
  parents: Walker[];
  starts: (Start & { kernels: LevelKernel[] })[];
  /** The walker being moved, its moves along directions so far, and the phase's passes over all walkers at β = 1. */
  position: { walker: number; directions: number; passes: number };
  cursor: SweepCursor;
  logs: MoveLog[];
  route: AnnealingStep[];
  /** A matrix of states for each pass at β = 1: from the particles, and from the chains in rare modes. */
  posterior: Float64Array[];
  extras: Float64Array[];
}

export function startPopulation(target: Target, plan: SearchPlan, random: RandomState): PopulationState {
  const kernels = carryKernels(plan.kernels, new Path(target, plan.path));
  return {
    kind: "population",
    random,
    evaluations: 0,
    phase: "draw",
    draws: 0,
    beta: 0,
    barrier: 0,
    logEvidence: 0,
    kernels,
    walkers: [],
    parents: [],
    starts: [],
    position: { walker: 0, directions: 0, passes: 0 },
    cursor: newSweepCursor(),
    logs: newLogs(kernels, target.coordinates.length),
    route: [],
    posterior: [],
    extras: [],
  };
}

/** A population's differences must span the space, as far as that can be afforded. */
export function fewestParticles(dimension: number): number {
  return Math.min(64, Math.max(24, Math.ceil(1.5 * dimension)));
}

/** A user's kernel and a local change of the potential both hold on the prior's path alone, so nothing is fitted. */
export function hasOwnMoves({ explore, potentialChange }: Target): boolean {
  return explore !== undefined || potentialChange !== undefined;
}
