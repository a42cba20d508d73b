import { Random, type RandomState } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import { Explorer, newSweepCursor, type SweepCursor } from "../../sampler/explorer.js";
import type { MoveLog } from "../../sampler/kernels/kernel.js";
import { type LevelKernel, newLogs } from "../../sampler/kernels/table.js";
import { newWalker, Path, type PathShape, type Walker } from "../../sampler/path.js";
import type { Pause, Work } from "../../sampler/work.js";

/** The most draws of the quantities that one ladder keeps for the pilot, and the most values in them. */
const PILOT_DRAWS = 128;
const PILOT_VALUES = 50_000;

/** What every ladder of a round of NRPT is to do. */
export interface LadderPlan {
  path: PathShape;
  betas: Float64Array;
  kernels: LevelKernel[][];
  scans: number;
  /** For each ladder, a state for each level; none to start from the reference. */
  starts: Float64Array[][];
}

export interface LadderState {
  random: RandomState;
  evaluations: number;
  walkers: Walker[];
  /** Scan −1 gives each level its first state. */
  scan: number;
  level: number;
  cursor: SweepCursor;
  /** Draws from the reference during the scans, impossible ones included. */
  draws: number;
  /** By level and scan: V before and after the exploration step. */
  before: Float64Array[];
  after: Float64Array[];
  /** By level and kernel. */
  logs: MoveLog[][];
  /** The quantities at the top level, at evenly spaced scans. */
  pilot: Float64Array[];
}

export function startLadder(target: Target, { betas, kernels, scans }: LadderPlan, random: RandomState): LadderState {
  const dimension = target.coordinates.length;
  const byLevel = <T>(make: () => T): T[] => Array.from(betas, make);
  return {
    random,
    evaluations: 0,
    walkers: byLevel(() => newWalker(dimension)),
    scan: -1,
    level: 0,
    cursor: newSweepCursor(),
    draws: 0,
    before: byLevel(() => new Float64Array(scans)),
    after: byLevel(() => new Float64Array(scans)),
    logs: kernels.map((level) => newLogs(level, dimension)),
    pilot: [],
  };
}

/** The paper's runNRPT, non-reversible parallel tempering (Syed et al. 2022): explore every level, then swap even or odd pairs in turn. */
export class Ladder implements Work<LadderState> {
  private readonly plan: LadderPlan;
  private readonly starts: Float64Array[];
  private readonly state: LadderState;
  private readonly random: Random;
  private readonly path: Path;
  private readonly explorer: Explorer;
  private readonly pilotStride: number;

  constructor(target: Target, plan: LadderPlan, index: number, state: LadderState) {
    this.plan = plan;
    this.starts = plan.starts[index] ?? [];
    this.state = state;
    this.random = new Random(state.random);
    this.path = new Path(target, plan.path, state.evaluations);
    this.explorer = new Explorer(this.path, this.random, state.cursor);
    this.pilotStride = Math.ceil(plan.scans / Math.min(PILOT_DRAWS, PILOT_VALUES / target.quantityNames.length));
  }

  get evaluations(): number {
    return this.path.evaluations;
  }

  save(): LadderState {
    return { ...this.state, random: this.random.state(), evaluations: this.evaluations };
  }

  advance(pause: Pause): boolean {
    const { state, plan } = this;
    while (state.scan < plan.scans) {
      const { level, scan } = state;
      const walker = state.walkers[level];
      let isExplored = true;
      if (scan < 0) {
        isExplored = this.place(walker, level);
      } else if (level === 0) {
        state.draws++;
        isExplored = this.path.draw(walker, this.random);
      } else {
        if (!state.cursor.isUnderWay) state.before[level][scan] = walker.potential;
        if (!this.explorer.sweep(walker, plan.betas[level], plan.kernels[level], pause, state.logs[level]))
          return false;
      }
      if (isExplored) this.nextLevel(walker);
      if (pause()) return false;
    }
    return true;
  }

  private place(walker: Walker, level: number): boolean {
    if (level === 0) return true;
    if (level < this.starts.length) {
      walker.x.set(this.starts[level]);
      if (this.path.settle(walker)) return true;
    }
    return this.path.draw(walker, this.random);
  }

  private nextLevel(walker: Walker): void {
    const { state } = this;
    if (state.scan >= 0) state.after[state.level][state.scan] = walker.potential;
    if (++state.level < state.walkers.length) return;
    if (state.scan >= 0) {
      if (state.scan % this.pilotStride === 0) this.keepQuantities(walker);
      this.swap();
    }
    state.level = 0;
    state.scan++;
  }

  private keepQuantities({ x }: Walker): void {
    const { target } = this.path;
    const values = new Float64Array(target.quantityNames.length);
    target.quantities(x, this.random, values);
    this.state.pilot.push(values);
  }

  private swap(): void {
    const { walkers, scan } = this.state;
    const { betas } = this.plan;
    for (let i = scan % 2; i + 1 < walkers.length; i += 2) {
      const lower = walkers[i];
      const upper = walkers[i + 1];
      if (-this.random.exponential() >= (betas[i + 1] - betas[i]) * (upper.potential - lower.potential)) continue;
      walkers[i] = upper;
      walkers[i + 1] = lower;
    }
  }
}
