import type { Random } from "../../math/random.js";
import type { Target } from "../../model/target.js";
import type { Path, Walker } from "../path.js";
import type { Pause } from "../work.js";

/** What a kernel did at one level, as sums whose meaning only that kernel knows. It adapts from them. */
export type MoveLog = Float64Array;

/** Where a kernel is being adapted. */
export interface Adaptation {
  dimension: number;
  /** A sweep is one trajectory, which costs a few evaluations whatever the dimension. */
  isHamiltonian?: boolean;
  /** The level is the posterior's. */
  isTop: boolean;
  /** No round of tuning follows: the parameters returned are frozen. */
  isLast: boolean;
}

/** A kernel at work on one path with one random stream. */
export interface Mover<Parameters> {
  /**
   * Moves the walker so that the tempered distribution at β stays invariant. Returns false if it paused on the way;
   * the next call then goes on from its cursor. It does not ask `pause` after its last update.
   */
  move(walker: Walker, beta: number, parameters: Parameters, pause: Pause, log?: MoveLog): boolean;
}

/**
 * One way to explore a level. `Parameters` is what a level stores for it, and `Cursor` how far a paused move has come;
 * both are plain data. To add a kernel, write one of these and list it in table.ts.
 */
export interface Kernel<Parameters, Cursor> {
  /** Whether it can work on this path. */
  suits(path: Path): boolean;
  /**
   * First parameters, from a guess at each coordinate's standard deviation. `isBlind` says that the guess may be out by
   * any factor.
   */
  start(scales: Float64Array, isBlind: boolean, target: Target): Parameters;
  /** Better parameters, from the logs of moves made with these. */
  adapt(parameters: Parameters, logs: MoveLog[], where: Adaptation): Parameters;
  /** Each coordinate's standard deviation, if adapting has told the kernel that. */
  scales?(parameters: Parameters): Float64Array;
  newLog(dimension: number): MoveLog;
  newCursor(path: Path): Cursor;
  open(path: Path, random: Random, cursor: Cursor): Mover<Parameters>;
}
