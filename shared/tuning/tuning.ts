import type { Warning } from "../errors.js";
import type { PathShape } from "../sampler/path.js";
import type { Schedule } from "../sampler/schedule.js";
import type { Mode } from "./fit/mixture.js";
import type { RoundLoad } from "./load.js";
import type { Partition } from "./modes/partition.js";
import type { Pilot } from "./pilot.js";

/** How far the search for modes looked. */
export interface SearchReach {
  starts: number;
  modesFound: number;
  /** The share of the prior that a mode must draw to be found 95% of the time; 1 if no reach was measured. */
  smallestBasin: number;
  /** False if new modes were still turning up at the end. */
  isComplete: boolean;
  /** Whether it stopped at its budget, because climbs or evaluations were dear. */
  isCutShort: boolean;
  /**
   * The parameters, if any, for which `smallestBasin` is a share of a stand-in, since their prior cannot be drawn from.
   */
  standInFor?: string[];
}

/** The frozen outcome of tuning: with the target and the seed it determines every tour. */
export interface Tuning extends PathShape {
  /** The number of the target's coordinates. */
  dimension: number;
  schedule: Schedule;
  /** The cumulative barrier at each level, Λ(β_i). */
  barrier: Float64Array;
  quantityNames: string[];
  pilots: Pilot[];
  /** One for each component of the mixture. */
  modes: Mode[];
  /** The components grouped into modes. Absent where nothing tells the modes, and in runs of format 1. */
  partition?: Partition;
  /** Absent if no search ran, and in runs of format 1. */
  search?: SearchReach;
  isSettled: boolean;
  /** What the ladders, and before them the search from the prior, made of the evidence: checks on the tours. */
  logEvidence: { mean: number; error: number; fromPrior?: number };
  /** The target's own warnings. */
  warnings: Warning[];
  /** The target's, if it has one. */
  logPriorMass?: number;
  /** Roughly the share of the prior on which the likelihood is zero, if any. */
  impossibleShare?: number;
  /** The expected evaluations of one tour. */
  tourEvaluations: number;
  evaluations: number;
  /** Those of the evaluations that gave gradients too. Absent in runs of format 1, which had none. */
  gradients?: number;
  /** The evaluations of the longest task of each round, or of each of its passes, summed. */
  criticalPath: number;
  /** Of each round, for a plan. Absent in runs of format 1. */
  loads?: RoundLoad[];
  rounds: number;
  /** How often tours proved an earlier tuning wrong. The work of those tours and tunings is in `evaluations`. */
  repairs: number;
  /** The points at which those tours were stuck. */
  hints?: Float64Array[];
  /** Of all the rest, set when a run stores it, to tell its tours from those of another tuning. Absent in format 1. */
  hash?: string;
}

/**
 * How far annealing may overrate log Z: by luck, seldom 5, and by steering with its own particles, as the dimension
 * squared.
 */
export function evidenceSlack(dimension: number): number {
  return 5 + 0.02 * dimension ** 2;
}
