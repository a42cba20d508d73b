import { Random, type RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { ACCEPTANCE } from "../../sampler/kernels/hamiltonian/adaptation.js";
import {
  Integrator,
  isStoppedByEdge,
  kineticEnergy,
  launch,
  newTrajectory,
  QUARTER_TURN,
  type StandardMap,
  type StepOutcome,
  stepsFor,
  type Trajectory,
} from "../../sampler/kernels/hamiltonian/trajectory.js";
import { integerIndices, integerWidths } from "../../sampler/kernels/slice/beside.js";
import { CoordinateSlice } from "../../sampler/kernels/slice/coordinate.js";
import { newWalker, Path, type Walker } from "../../sampler/path.js";
import { ConditionalComponent } from "../../sampler/references/conditional.js";
import type { ConditionalShape } from "../../sampler/references/conditional-shape.js";
import type { Pause, Work } from "../../sampler/work.js";
import { continuousIndices } from "../search/surface.js";
import { drawAtStart, findMildDraw, firstDiagonal } from "./chain-start.js";
import { adaptDiagonal, type Diagonal, DiagonalMap } from "./diagonal.js";
import { type Cloud, cloudOf, type Draw, drawAt, isOnItsWay } from "./draws.js";
import { areApart } from "./grouping.js";

/** A little over a quarter turn, since an early map is too narrow in some directions. */
const ANGLE = 1.2 * QUARTER_TURN;
const MAX_STEPS = 128;
/** The draws from which a diagonal map is set. Few, so that it soon forgets the way in. */
const WINDOW = { least: 3, most: 16 };
/** A warm-up that is still on its way goes on, up to this many times its planned length. */
const MAX_PATIENCE = 6;
/** The iterations between two looks at whether it has arrived. */
const RECHECK = 16;
/** The draws from which it is judged to have joined a known mode. */
const JOINING = 8;
/** The factor by which a trajectory that meets an edge shortens the next, and one that does not lengthens it. */
const CLEARANCE_CHANGE = 1.15;
/** A step is far too short if its trajectory is accepted with this chance. */
const NEARLY_CERTAIN = 0.99;
/** The gain of Robbins and Monro's rule for the log step size. It falls once the chain has had time to arrive. */
const RATE = { dropped: 1, tooShort: 2.5, kept: 0.3 };
/** A warm-up takes any move that gains this many nats for each coordinate, since none in equilibrium does. */
const LEAP = 3;

/** A Hamiltonian chain at the posterior. It adapts as it goes, so its draws serve tuning alone. */
export interface HamiltonianChainPlan {
  /** A possible point. With `triesMild`, it is used only if no milder one is found. */
  start: Float64Array;
  triesMild: boolean;
  /** The map to move in. Without one, the chain adapts a diagonal map. */
  shape?: ConditionalShape;
  /** A warm-up ends as soon as it is in one of these. */
  known: Cloud[];
  scales: Float64Array;
  stepSize: number;
  /** Iterations: those that are dropped, and those that are kept. */
  dropped: number;
  kept: number;
}

export interface HamiltonianChainState {
  random: RandomState;
  evaluations: number;
  /** The last draws. The chain is at the last of them. */
  draws: Draw[];
  iterations: number;
  /** The share of their whole angle that trajectories take. It falls until about half of them stay clear of edges. */
  clearance: number;
  stepSize: number;
  diagonal?: Diagonal;
  trajectory: Trajectory;
  z: Float64Array;
  /** The log density of z at the trajectory's start. */
  firstHeight: number;
  /** During the updates of the integers, which end an iteration. */
  sweep?: { walker: Walker; update: number };
}

export class HamiltonianChain implements Work<HamiltonianChainState> {
  private readonly state: HamiltonianChainState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly integrator: Integrator;
  private readonly slice: CoordinateSlice;
  private readonly reals: number[];
  private readonly integers: number[];
  private readonly widths: Float64Array;
  private readonly fitted: ConditionalComponent | undefined;

  constructor(
    target: Target,
    private readonly plan: HamiltonianChainPlan,
    stream: RandomState,
    saved?: HamiltonianChainState,
  ) {
    this.reals = continuousIndices(target);
    this.integers = integerIndices(target);
    this.widths = integerWidths(target, plan.scales);
    const size = this.reals.length;
    this.state = saved ?? {
      random: stream,
      evaluations: 0,
      draws: [],
      iterations: 0,
      clearance: 1,
      stepSize: plan.stepSize,
      trajectory: newTrajectory(size),
      z: new Float64Array(size),
      firstHeight: 0,
    };
    this.random = new Random(this.state.random);
    this.path = new Path(target, { reference: "prior" }, this.state.evaluations);
    this.integrator = new Integrator(this.path, size);
    this.slice = new CoordinateSlice(this.path, this.random);
    this.fitted = plan.shape && new ConditionalComponent(plan.shape);
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): HamiltonianChainState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state } = this;
    if (state.draws.length === 0) this.begin();
    while (state.trajectory.stepsLeft > 0 || state.sweep || !this.isDone()) {
      if (state.sweep) this.updateInteger(state.sweep);
      else this.step();
      if (pause()) return false;
    }
    return true;
  }

  private get current(): Draw {
    return this.state.draws[this.state.draws.length - 1];
  }

  private begin(): void {
    const { path, plan, random, state } = this;
    const first = (plan.triesMild && findMildDraw(path, random)) || drawAtStart(path, plan.start);
    state.draws.push(first);
    if (!plan.shape) state.diagonal = firstDiagonal(path, first, plan.scales, random);
  }

  /** A warm-up ends early once it has joined a known mode, and late while it is still on its way. */
  private isDone(): boolean {
    const { iterations, draws } = this.state;
    const latest = draws.slice(-JOINING);
    const isDue = !this.fitted && this.plan.known.length > 0 && iterations > JOINING && iterations % JOINING === 0;
    if (isDue && this.plan.known.some((cloud) => !areApart(cloud, cloudOf(latest)))) {
      this.state.draws = latest;
      return true;
    }
    const planned = this.plan.dropped + this.plan.kept;
    if (iterations < planned || this.fitted) return iterations >= planned;
    return iterations >= MAX_PATIENCE * planned || ((iterations - planned) % RECHECK === 0 && !isOnItsWay(draws));
  }

  private step(): void {
    const { state, fitted, current } = this;
    const { trajectory, z } = state;
    const map = fitted ?? new DiagonalMap(state.diagonal as Diagonal, this.reals);
    if (trajectory.stepsLeft === 0) {
      if (map instanceof DiagonalMap) map.standardize(current.x, z);
      else fitted?.logDensity(current.x, z);
      state.firstHeight = current.height + map.logJacobian;
      // The first trajectories are short, as they only find the step size.
      const most = Math.min(2 + 2 * state.iterations, MAX_STEPS);
      const angle = state.clearance * ANGLE * (state.diagonal?.extent ?? 1);
      launch(trajectory, stepsFor(angle, state.stepSize, most), Math.min(angle, state.stepSize), this.random);
    }
    const outcome = this.integrator.step(trajectory, map, 1, z, current.x.slice());
    if (outcome !== "moving") this.endTrajectory(outcome, map);
  }

  private endTrajectory(outcome: StepOutcome, map: StandardMap): void {
    const { state, current } = this;
    const x = current.x.slice();
    map.place(state.z, x);
    const end = outcome === "ended" ? drawAt(this.path, x) : undefined;
    const gain = state.trajectory.firstKinetic - kineticEnergy(state.trajectory) - state.firstHeight;
    const acceptance = (end && Math.exp(Math.min(0, end.height + map.logJacobian + gain))) || 0;
    const isStopped = isStoppedByEdge(state.trajectory, outcome, end !== undefined);
    state.trajectory.stepsLeft = 0;
    state.clearance = Math.min(1, state.clearance * (isStopped ? 1 / CLEARANCE_CHANGE : CLEARANCE_CHANGE));
    const rate =
      state.iterations >= this.plan.dropped ? RATE.kept : acceptance > NEARLY_CERTAIN ? RATE.tooShort : RATE.dropped;
    if (!isStopped)
      state.stepSize = Math.min(QUARTER_TURN / 1.5, state.stepSize * Math.exp(rate * (acceptance - ACCEPTANCE)));
    const isLeap = end && !this.fitted && end.height - current.height > LEAP * this.reals.length;
    const next = end && (isLeap || this.random.uniform() < acceptance) ? end : current;
    if (this.integers.length === 0) {
      this.keep(next);
      return;
    }
    const walker = newWalker(x.length);
    walker.x.set(next.x);
    this.path.settle(walker);
    state.sweep = { walker, update: 0 };
  }

  private updateInteger(sweep: { walker: Walker; update: number }): void {
    const { slice, integers, widths } = this;
    const update = (k: number): void => void slice.update(sweep.walker, integers[k], 1, widths[k], false);
    if (!slice.sweepLocally(sweep.walker, integers.length, update)) {
      update(sweep.update);
      if (++sweep.update < integers.length) return;
    }
    this.state.sweep = undefined;
    this.keep(drawAt(this.path, sweep.walker.x) ?? this.current);
  }

  private keep(draw: Draw): void {
    const { state } = this;
    state.draws.push(draw);
    if (state.draws.length > this.plan.kept) state.draws.shift();
    const window = Math.min(WINDOW.most, ++state.iterations >> 1);
    if (state.diagonal && window >= WINDOW.least) adaptDiagonal(state.diagonal, state.draws.slice(-window));
  }
}
