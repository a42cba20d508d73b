import { Random, type RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { Explorer, newSweepCursor, type SweepCursor } from "../../sampler/explorer.js";
import type { MoveLog } from "../../sampler/kernels/kernel.js";
import { DirectionSlice } from "../../sampler/kernels/slice/direction.js";
import { adaptKernels, carryKernels, type LevelKernel, newLogs } from "../../sampler/kernels/table.js";
import { copyWalker, newWalker, Path, type PathShape, type Walker } from "../../sampler/path.js";
import type { Pause, Work } from "../../sampler/work.js";
import { resample, reweight } from "./reweight.js";
import { packSamples } from "./samples.js";

/** Draws from the reference for each particle, after which those found are cloned to make up the number. */
const DRAWS_PER_PARTICLE = 200;
/** Past this many steps the population shrinks in proportion, so a long path costs only a logarithm more. */
const FULL_STEPS = 32;
/** This near the reference the target has no new correlations yet, and sweeps alone do. */
const PLAIN_STEPS = 3;

export interface PopulationPlan {
  path: PathShape;
  particles: number;
  /** Sweeps of each particle at β = 1, each giving a draw. */
  snapshots: number;
  /** Kernels to start from. */
  kernels: LevelKernel[];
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
  random: RandomState;
  evaluations: number;
  phase: "draw" | "anneal" | "done";
  draws: number;
  beta: number;
  barrier: number;
  logEvidence: number;
  kernels: LevelKernel[];
  logs: MoveLog[];
  walkers: Walker[];
  /** The generation before, whose differences give directions to move in. */
  parents: Walker[];
  /** The walker being moved, and its moves along directions so far. */
  position: { walker: number; directions: number };
  cursor: SweepCursor;
  route: AnnealingStep[];
  /** The particles after each sweep at β = 1; see `packSamples`. */
  posterior: Float64Array[];
}

/** A population's differences must span the space, as far as that can be afforded. */
export function fewestParticles(dimension: number): number {
  return Math.min(64, Math.max(24, Math.ceil(1.5 * dimension)));
}

/**
 * Anneals one population from the reference to the posterior (sequential Monte Carlo, SMC). It gives draws to fit to
 * for far fewer evaluations than a ladder's round trips, and shows where the levels belong. No estimate rests on it.
 */
export class Population implements Work<PopulationState> {
  private readonly state: PopulationState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly explorer: Explorer;
  private readonly directionSlice: DirectionSlice;
  /** The moves along directions before each sweep. */
  private readonly directions: number;

  constructor(
    target: Target,
    private readonly plan: PopulationPlan,
    stream: RandomState,
    saved?: PopulationState,
  ) {
    this.path = new Path(target, plan.path, saved?.evaluations);
    this.state = saved ?? this.firstState(stream);
    this.random = new Random(this.state.random);
    this.explorer = new Explorer(this.path, this.random, this.state.cursor);
    this.directionSlice = new DirectionSlice(this.path, this.random);
    // A direction changes every coordinate, which would waste a target's cheap local changes.
    const hasBetterMoves = !this.path.isFitted && (target.explore ?? target.potentialChange) !== undefined;
    this.directions = hasBetterMoves || this.directionSlice.size < 2 ? 0 : this.directionSlice.size;
  }

  private firstState(random: RandomState): PopulationState {
    const kernels = carryKernels(this.plan.kernels, this.path);
    return {
      random,
      evaluations: 0,
      phase: "draw",
      draws: 0,
      beta: 0,
      barrier: 0,
      logEvidence: 0,
      kernels,
      logs: newLogs(kernels, this.path.dimension),
      walkers: [],
      parents: [],
      position: { walker: 0, directions: 0 },
      cursor: newSweepCursor(),
      route: [],
      posterior: [],
    };
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): PopulationState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state } = this;
    while (state.phase !== "done") {
      if (state.phase === "draw") this.draw();
      else if (state.position.walker === state.walkers.length) this.endPass();
      else if (!this.move(pause)) return false;
      if (pause()) return false;
    }
    return true;
  }

  private draw(): void {
    const { state, plan } = this;
    const walker = newWalker(this.path.dimension);
    state.draws++;
    if (this.path.draw(walker, this.random)) state.walkers.push(walker);
    if (state.walkers.length < (state.draws < DRAWS_PER_PARTICLE * plan.particles ? plan.particles : 1)) return;
    state.logEvidence = Math.log(state.walkers.length / state.draws);
    state.phase = "anneal";
    this.stepUp();
  }

  /** One move along a direction, or else the sweep that ends this walker's turn; false if paused within it. */
  private move(pause: Pause): boolean {
    const { state, random } = this;
    const { position, parents } = state;
    const walker = state.walkers[position.walker];
    if (parents.length > 1 && state.route.length > PLAIN_STEPS && position.directions < this.directions) {
      const from = random.integer(parents.length);
      const to = (from + 1 + random.integer(parents.length - 1)) % parents.length;
      this.directionSlice.update(walker, state.beta, parents[from].x, parents[to].x);
      position.directions++;
      return true;
    }
    if (!this.explorer.sweep(walker, state.beta, state.kernels, pause, state.logs)) return false;
    position.walker++;
    position.directions = 0;
    return true;
  }

  private endPass(): void {
    const { state } = this;
    const { dimension } = this.path;
    state.position.walker = 0;
    state.kernels = adaptKernels(state.kernels, [state.logs], { dimension, isTop: false, isLast: false });
    state.logs = newLogs(state.kernels, dimension);
    if (state.beta < 1) {
      this.stepUp();
    } else if (state.posterior.push(packSamples(state.walkers)) === this.plan.snapshots) {
      this.addStep();
      Object.assign(state, { phase: "done", walkers: [], parents: [] });
    }
  }

  private stepUp(): void {
    const { state, plan } = this;
    const { walkers } = state;
    this.addStep();
    const { beta, logRatio, rejection, weights } = reweight(
      new Float64Array(walkers.map((w) => w.potential)),
      state.beta,
    );
    state.beta = beta;
    state.barrier += rejection;
    state.logEvidence += logRatio;
    const fewest = Math.max(fewestParticles(this.directions), (plan.particles * FULL_STEPS) / state.route.length);
    const count = Math.min(plan.particles, Math.ceil(fewest));
    state.parents = walkers;
    state.walkers = resample(weights, count, this.random).map((parent) => copyWalker(walkers[parent]));
  }

  private addStep(): void {
    const { beta, barrier, kernels, walkers, route } = this.state;
    route.push({ beta, barrier, kernels, x: walkers[this.random.integer(walkers.length)].x.slice() });
  }
}
