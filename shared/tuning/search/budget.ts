import type { Target } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { continuousIndices } from "./surface.js";

/**
 * The share of the starts in an unknown mode's basin that lead the search to it; the others pass for starts in a known
 * one. `npm run bench:modes -- --detection` measures it, and this is below the mean of every family there.
 */
const DETECTION = 0.8;
/** Enough for a basin of 1 in 10,000 to be found 96% of the time. */
const DEFAULT_STARTS = 40_000;
/** Up to this many parameters the budget pays for those starts at one short climb each. */
const MAX_PROMISED_DIMENSION = 20;
/** A short climb's evaluations, besides one a coordinate for the gradient. */
const CLIMB_OVERHEAD = 14;
/** The budget in more dimensions, where no such number of starts would do. */
const HIGH_DIMENSION_BUDGET = 400_000;
/** Beyond this many parameters a single climb without gradients would take much of that, and no search is made. */
const MAX_DIMENSION = 200;
/** Where the target states the cost of an evaluation, the budget is at most this many operations: some ten seconds. */
const MAX_OPERATIONS = 1e10;

export interface SearchBudget {
  /** Draws of the prior to follow. */
  starts: number;
  evaluations: number;
}

/** How far to search. A number of starts that the user asks for is followed whatever it costs. */
export function searchBudget(target: Target, { search }: MethodSettings): SearchBudget {
  if (search !== undefined) return { starts: search, evaluations: Infinity };
  const dimension = target.coordinates.length;
  const promised = DEFAULT_STARTS * (continuousIndices(target).length + CLIMB_OVERHEAD) * 1.2;
  const evaluations = dimension <= MAX_PROMISED_DIMENSION ? promised : HIGH_DIMENSION_BUDGET;
  return {
    starts: dimension <= MAX_DIMENSION ? DEFAULT_STARTS : 0,
    evaluations: Math.min(evaluations, MAX_OPERATIONS / (target.cost ?? 1)),
  };
}

/** The share of the prior whose basin is found 95% of the time, after this many draws were followed to their end. */
export function smallestBasin(followed: number): number {
  return Math.min(1, -Math.log(0.05) / (DETECTION * followed));
}
