import { Random } from "../../math/random.js";
import { concatenate } from "../../math/vectors.js";
import type { Target } from "../../model/target.js";
import { Explorer } from "../../sampler/explorer.js";
import { DirectionSlice } from "../../sampler/kernels/slice/direction.js";
import { narrowed } from "../../sampler/kernels/slice/sweep.js";
import { adaptKernels, type LevelKernel, newLogs, scalesOf } from "../../sampler/kernels/table.js";
import { copyWalker, newWalker, Path, type Walker } from "../../sampler/path.js";
import type { Pause, Work } from "../../sampler/work.js";
import { basinStarts, inNewModes } from "./basins.js";
import { resample, reweight } from "./reweight.js";
import { fewestParticles, hasOwnMoves, type PopulationState, type SearchPlan } from "./state.js";

/** Draws from the reference for each particle, after which those found are cloned to make up the number. */
const DRAWS_PER_PARTICLE = 200;
/** Past this many steps the population shrinks in proportion, so a long path costs only a logarithm more. */
const FULL_STEPS = 32;
/** This near the reference the target has no new correlations yet, and sweeps alone do. */
const PLAIN_STEPS = 3;
/** A descent's slices are this share of the usual size, so that it stays in its basin. */
const DESCENT_SCALE = 1 / 12;
/** A mode whose mass is this many nats below the whole is let go. */
const NEGLIGIBLE = 30;
const MAX_CHAIN = 64;

/**
 * Anneals one population from the reference to the posterior (sequential Monte Carlo). It finds modes for far
 * fewer evaluations than a ladder's round trips, and shows where the levels belong. No estimate rests on it.
 */
export class Population implements Work<PopulationState> {
  private readonly plan: SearchPlan;
  private readonly state: PopulationState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly explorer: Explorer;
  private readonly directionSlice: DirectionSlice;
  private readonly directions: number;

  /** `plan.rareModes` are this population's own. */
  constructor(target: Target, plan: SearchPlan, state: PopulationState) {
    this.plan = plan;
    this.state = state;
    this.random = new Random(state.random);
    this.path = new Path(target, plan.path, state.evaluations);
    this.explorer = new Explorer(this.path, this.random, state.cursor);
    this.directionSlice = new DirectionSlice(this.path, this.random);
    this.directions = hasOwnMoves(target) || this.directionSlice.size < 2 ? 0 : this.directionSlice.size;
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
    if (state.walkers.length < (state.draws < DRAWS_PER_PARTICLE * plan.particles ? plan.probes : 1)) return;
    state.logEvidence = Math.log(state.walkers.length / state.draws);
    state.phase = "anneal";
    this.stepUp();
  }

  /** One move along a direction, or else the sweep that ends this walker's turn; false if paused within it. */
  private move(pause: Pause): boolean {
    const { state, random } = this;
    const { position, parents } = state;
    const walker = state.walkers[position.walker];
    const wantsDirections = state.phase === "anneal" && parents.length > 1 && state.route.length > PLAIN_STEPS;
    if (wantsDirections && position.directions < this.directions) {
      const from = random.integer(parents.length);
      const to = (from + 1 + random.integer(parents.length - 1)) % parents.length;
      this.directionSlice.update(walker, state.beta, parents[from].x, parents[to].x);
      position.directions++;
      return true;
    }
    const logs = state.phase === "anneal" ? state.logs : undefined;
    if (!this.explorer.sweep(walker, state.beta, this.kernels(), pause, logs)) return false;
    position.walker++;
    position.directions = 0;
    return true;
  }

  private kernels(): LevelKernel[] {
    const { phase, starts, position, kernels } = this.state;
    if (phase === "descend") return starts[position.walker].kernels;
    return phase === "anneal" ? kernels : kernels.filter(({ name }) => name !== "jump");
  }

  private endPass(): void {
    const { state } = this;
    const { dimension } = this.path;
    state.position.walker = 0;
    if (state.phase === "anneal") {
      state.kernels = adaptKernels(state.kernels, [state.logs], { dimension, isTop: false, isLast: false });
      state.logs = newLogs(state.kernels, dimension);
      if (state.beta < 1) this.stepUp();
      else this.snapshot();
    } else if (state.phase === "descend") {
      if (++state.position.passes === 12 + 2 * dimension) this.enter("rare", this.rareWalkers());
    } else {
      state.extras.push(concatenate(state.walkers.map(({ x }) => x)));
      if (++state.position.passes < Math.min(MAX_CHAIN, 16 + 4 * dimension) && state.walkers.length > 0) return;
      Object.assign(state, { phase: "done", walkers: [], parents: [], starts: [] });
    }
  }

  private enter(phase: PopulationState["phase"], walkers: Walker[]): void {
    this.state.phase = phase;
    this.state.walkers = walkers;
    this.state.position.passes = 0;
  }

  private stepUp(): void {
    const { state, plan } = this;
    const { walkers } = state;
    this.addStep();
    if (plan.descents > 0) this.addStarts();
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

  private snapshot(): void {
    const { state } = this;
    state.posterior.push(concatenate(state.walkers.map(({ x }) => x)));
    if (++state.position.passes < this.plan.snapshots) return;
    this.addStep();
    state.parents = state.walkers;
    this.enter(
      "descend",
      state.starts.map(({ walker }) => walker),
    );
  }

  private addStep(): void {
    const { beta, barrier, kernels, walkers, route } = this.state;
    route.push({ beta, barrier, kernels, x: walkers[this.random.integer(walkers.length)].x.slice() });
  }

  /** The probes keep their starts. Later generations compete for as many places, each without its best point. */
  private addStarts(): void {
    const { state } = this;
    const { descents } = this.plan;
    const kernels = state.kernels.map((kernel) => (kernel.name === "slice" ? narrowed(kernel, DESCENT_SCALE) : kernel));
    const found = state.beta === 0 ? basinStarts(state.walkers, descents) : basinStarts(state.walkers, 2).slice(1);
    const later = [
      ...state.starts.splice(descents),
      ...found.map(({ walker, isolation }) => ({ walker: copyWalker(walker), isolation, kernels })),
    ];
    state.starts.push(...later.sort((a, b) => b.isolation - a.isolation).slice(0, descents));
  }

  private rareWalkers(): Walker[] {
    const { state, path } = this;
    const known = this.plan.rareModes.flatMap(({ anchor, logWeight }) => {
      const walker = { ...newWalker(0), x: anchor.slice() };
      // exp(−V) is the posterior's density over the reference's, so this is roughly the mode's log mass.
      return path.settle(walker) && logWeight - walker.potential > state.logEvidence - NEGLIGIBLE ? [walker] : [];
    });
    return [...known, ...inNewModes(path, state.walkers, state.parents, scalesOf(state.kernels) as Float64Array)];
  }
}
