import type { Random } from "../../math/random.js";
import { densityAt, type Target } from "../target.js";

/** The outcome of one check. */
export interface Finding {
  status: "passed" | "warning" | "failed" | "skipped";
  message: string;
}

/** Draws from the prior at which its density is not zero, with their potentials. */
export interface PriorSample {
  points: Float64Array[];
  potentials: number[];
  /** All the draws made, whatever their density. */
  draws: number;
}

/** What a check works with. */
export interface Inspection {
  target: Target;
  priorSample: PriorSample;
  random: Random;
  /** Counts from 0 up to `most`, stopping early once this share of the check's time has gone. */
  upTo(most: number, share?: number): Iterable<number>;
}

/** Standard errors beyond which a check fails. Chance alone gets there once in 500 million comparisons. */
export const MOST_ERRORS = 6;
/** Fewer draws than this show nothing. */
export const FEWEST_DRAWS = 200;

export const TOO_FEW: Finding = { status: "skipped", message: "Too few usable draws could be made in the time." };

/** V at x, and +∞ where the prior rules x out. */
export function potentialAt(target: Target, x: Float64Array): number {
  return densityAt(target, x).potential;
}
