import type { Random } from "../../../../shared/math/random.js";
import { Rejection, reject } from "../../../../shared/model/families/rejection.js";

export { Rejection, reject };

/** The state of the one evaluation under way. */
export const frame = {
  /** The statement being run, as a position in the program's places. */
  place: 0,
  /** The log density so far. */
  target: Number.NaN,
  /** How many of the pool's arrays are in use. */
  top: 0,
  /** Serves the `_rng` functions. */
  random: undefined as unknown as Random,
  /** Set when a while loop or the ODE solver nears its limit on steps: the advice to give, and the statement's place. */
  nearLimit: "",
  nearLimitPlace: 0,
  /** Set when the ODE solver turns to its implicit method, whose error is not smooth in the parameters. */
  isStiff: false,
};

/** Ends the run: the program is wrong, whatever the point. */
export function fail(message: string): never {
  throw new Error(message);
}

export function noteNearLimit(text: string): void {
  frame.nearLimit = text;
  frame.nearLimitPlace = frame.place;
}

const MAX_ITERATIONS = 1_000_000;

/** Called on each turn of a `while` loop, which may never end at a point far out in a tail. */
export function countIteration(count: number): void {
  if (count === MAX_ITERATIONS / 2)
    noteNearLimit(`a while loop gives up after ${MAX_ITERATIONS} turns. Use a for loop`);
  if (count > MAX_ITERATIONS) reject(`the while loop did not end in ${MAX_ITERATIONS} turns`, true);
}
