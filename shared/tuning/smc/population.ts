import { Random, type RandomState, streamOfKey } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import type { MoveLog } from "../../sampler/kernels/kernel.js";
import { adaptKernels, carryKernels, type LevelKernel, newLogs } from "../../sampler/kernels/table.js";
import { copyWalker, newWalker, Path, type PathShape, type Walker } from "../../sampler/path.js";
import type { Pause, Work } from "../../sampler/work.js";
import { addTask, type Load, loadOf } from "../load.js";
import { type MovePass, type MoveState, ParticleMover } from "./move.js";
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

export interface PopulationState extends MovePass {
  random: RandomState;
  evaluations: number;
  phase: "draw" | "anneal" | "done";
  draws: number;
  barrier: number;
  logEvidence: number;
  logs: MoveLog[];
  walkers: Walker[];
  /** The key of this pass's random streams, the walkers that it has moved, and the move under way. */
  key: number[];
  moved: number;
  move?: MoveState;
  /** The draws from the reference as one task, then each pass. */
  passes: Load[];
  route: AnnealingStep[];
  /** The particles after each sweep at β = 1; see `packSamples`. */
  posterior: Float64Array[];
}

/** A population's differences must span the space, as far as that can be afforded. */
export function fewestParticles(dimension: number): number {
  return Math.min(64, Math.max(24, Math.ceil(1.5 * dimension)));
}

/** Starts a particle's move in the pass under way. */
export function beginMove(mover: ParticleMover, { walkers, key, kernels }: PopulationState, index: number): void {
  mover.begin(copyWalker(walkers[index]), streamOfKey(key, index), newLogs(kernels, walkers[index].x.length));
}

/**
 * Anneals one population from the reference to the posterior (sequential Monte Carlo, SMC). It gives draws to fit to
 * for far fewer evaluations than a ladder's round trips, and shows where the levels belong. No estimate rests on it.
 */
export class Population implements Work<PopulationState> {
  private readonly state: PopulationState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly mover: ParticleMover;

  constructor(
    target: Target,
    private readonly plan: PopulationPlan,
    stream: RandomState,
    saved?: PopulationState,
  ) {
    this.path = new Path(target, plan.path, saved?.evaluations);
    this.state = saved ?? this.firstState(stream);
    this.random = new Random(this.state.random);
    this.mover = new ParticleMover(this.path, this.state.move);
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
      key: [],
      moved: 0,
      passes: [],
      route: [],
      posterior: [],
    };
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): PopulationState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations, move: this.mover.save() };
  }

  advance(pause: Pause): boolean {
    const { state, mover } = this;
    if (!this.drawAll(pause)) return false;
    while (state.phase !== "done") {
      if (!mover.isUnderWay) beginMove(mover, state, state.moved);
      const move = mover.advance(state, pause);
      if (!move) return false;
      this.take(move);
      if (pause()) return false;
    }
    return true;
  }

  /** Goes only as far as the first pass. */
  drawAll(pause: Pause): boolean {
    while (this.state.phase === "draw") {
      this.draw();
      if (pause()) return false;
    }
    return true;
  }

  /** Ends the pass under way with moves that were made elsewhere. */
  takeMoves(moves: MoveState[]): void {
    for (const move of moves) {
      this.path.evaluations += move.evaluations;
      this.take(move);
    }
  }

  private draw(): void {
    const { state, plan } = this;
    const walker = newWalker(this.path.dimension);
    state.draws++;
    if (this.path.draw(walker, this.random)) state.walkers.push(walker);
    if (state.walkers.length < (state.draws < DRAWS_PER_PARTICLE * plan.particles ? plan.particles : 1)) return;
    state.logEvidence = Math.log(state.walkers.length / state.draws);
    state.phase = "anneal";
    state.passes.push(loadOf([this.evaluations]));
    this.stepUp();
    this.beginPass();
  }

  private beginPass(): void {
    const { state } = this;
    state.key = Array.from({ length: 4 }, () => this.random.integer(2 ** 32));
    state.moved = 0;
    state.passes.push(loadOf([]));
  }

  private take({ walker, logs, evaluations }: MoveState): void {
    const { state } = this;
    state.walkers[state.moved++] = walker;
    addTask(state.passes[state.passes.length - 1], evaluations);
    for (let k = 0; k < logs.length; k++) for (let i = 0; i < logs[k].length; i++) state.logs[k][i] += logs[k][i];
    if (state.moved === state.walkers.length) this.endPass();
  }

  private endPass(): void {
    const { state } = this;
    const { dimension } = this.path;
    state.kernels = adaptKernels(state.kernels, [state.logs], { dimension, isTop: false, isLast: false });
    state.logs = newLogs(state.kernels, dimension);
    if (state.beta < 1) {
      this.stepUp();
    } else if (state.posterior.push(packSamples(state.walkers)) === this.plan.snapshots) {
      this.addStep();
      Object.assign(state, { phase: "done", walkers: [], parents: [] });
      return;
    }
    this.beginPass();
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
    const fewest = Math.max(fewestParticles(this.mover.directions), (plan.particles * FULL_STEPS) / state.route.length);
    const count = Math.min(plan.particles, Math.ceil(fewest));
    state.parents = state.route.length > PLAIN_STEPS ? walkers.map(({ x }) => x) : [];
    state.walkers = resample(weights, count, this.random).map((parent) => walkers[parent]);
  }

  private addStep(): void {
    const { beta, barrier, kernels, walkers, route } = this.state;
    route.push({ beta, barrier, kernels, x: walkers[this.random.integer(walkers.length)].x.slice() });
  }
}
