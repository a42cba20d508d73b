import { Random, type RandomState } from "../../math/random.js";
import { Explorer, newSweepCursor, type SweepCursor } from "../../sampler/explorer.js";
import type { MoveLog } from "../../sampler/kernels/kernel.js";
import { DirectionSlice } from "../../sampler/kernels/slice/direction.js";
import type { LevelKernel } from "../../sampler/kernels/table.js";
import type { Path, Walker } from "../../sampler/path.js";
import type { Pause } from "../../sampler/work.js";

/** What the moves of one pass over a population share. None of them changes it, so they may run anywhere. */
export interface MovePass {
  beta: number;
  kernels: LevelKernel[];
  /** States whose differences give directions to move in; none where sweeps alone do. */
  parents: Float64Array[];
}

/** One particle's move in one pass, on a random stream of its own. */
export interface MoveState {
  random: RandomState;
  evaluations: number;
  walker: Walker;
  /** Its moves along directions so far. */
  directions: number;
  cursor: SweepCursor;
  logs: MoveLog[];
}

/** Moves one particle after another: each along some directions, then by a sweep. */
export class ParticleMover {
  /** The moves along directions before each sweep. */
  readonly directions: number;
  private readonly random = new Random({ a: 0, b: 0, c: 0, d: 0 });
  private readonly explorer: Explorer;
  private readonly directionSlice: DirectionSlice;
  private readonly cursor: SweepCursor;

  constructor(
    private readonly path: Path,
    /** The move under way. */
    private move?: MoveState,
  ) {
    this.cursor = move?.cursor ?? newSweepCursor();
    if (move) this.random.restore(move.random);
    this.explorer = new Explorer(path, this.random, this.cursor);
    this.directionSlice = new DirectionSlice(path, this.random);
    // A direction changes every coordinate, which would waste a target's cheap local changes.
    const hasBetterMoves = !path.isFitted && (path.target.explore ?? path.target.potentialChange) !== undefined;
    this.directions = hasBetterMoves || this.directionSlice.size < 2 ? 0 : this.directionSlice.size;
  }

  get isUnderWay(): boolean {
    return this.move !== undefined;
  }

  begin(walker: Walker, random: RandomState, logs: MoveLog[]): void {
    this.move = { random, evaluations: 0, walker, directions: 0, cursor: this.cursor, logs };
    this.random.restore(random);
  }

  /** Gives the move once it is done, and nothing if it paused. */
  advance(pass: MovePass, pause: Pause): MoveState | undefined {
    const move = this.move as MoveState;
    const before = this.path.evaluations;
    const isDone = this.update(move, pass, pause);
    move.evaluations += this.path.evaluations - before;
    if (!isDone) return undefined;
    this.move = undefined;
    return move;
  }

  save(): MoveState | undefined {
    return this.move && { ...this.move, random: this.random.state() };
  }

  private update(move: MoveState, { beta, kernels, parents }: MovePass, pause: Pause): boolean {
    const { random } = this;
    while (parents.length > 1 && move.directions < this.directions) {
      const from = random.integer(parents.length);
      const to = (from + 1 + random.integer(parents.length - 1)) % parents.length;
      this.directionSlice.update(move.walker, beta, parents[from], parents[to]);
      move.directions++;
      if (pause()) return false;
    }
    return this.explorer.sweep(move.walker, beta, kernels, pause, move.logs);
  }
}
