import { sum } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { valuesTried } from "./integers.js";

/**
 * The share of the starts in an unknown mode's basin that lead the search to it; the others pass for starts in a known
 * one. `npm run bench:detection` measures it, at 0.95 over all problems, and 0.71 under vague priors.
 */
const DETECTION = 0.8;
/** Enough for a basin of 1 in 10,000 to be found 96% of the time. */
const DEFAULT_STARTS = 40_000;
/** Up to this many parameters the budget pays for those starts at STEPS_A_START steps of a climb each. */
const MAX_PROMISED_DIMENSION = 20;
const STEPS_A_START = 5;
/**
 * A step's evaluations, besides those for the gradient and the integers' other values: its line search and the tests
 * after it.
 */
const STEP_OVERHEAD = 14;
/** The budget in more dimensions, where no such number of starts would do. */
const HIGH_DIMENSION_BUDGET = 2_000_000;
/** Beyond this many parameters a single climb without gradients would take much of that, and no search is made. */
const MAX_DIMENSION = 200;
/** Where the target states the cost of an evaluation, the budget is at most this many operations. */
const MAX_OPERATIONS = 1e10;
/**
 * Where the budget would not pay for the starts, the search keeps to this many evaluations, since a few more starts buy
 * little. A posterior that has shown several modes is likelier to hide another, and gets this share of the budget.
 */
const DEAR_BUDGET = 300_000;
const DEAR_MULTIMODAL_SHARE = 0.4;

export interface SearchBudget {
  /** Draws of the prior to follow. */
  starts: number;
  evaluations: number;
}

/** How far to search. A number of starts that the user asks for is followed whatever it costs. */
export function searchBudget(target: Target, { search }: MethodSettings): SearchBudget {
  if (search !== undefined) return { starts: search, evaluations: Infinity };
  const dimension = target.coordinates.length;
  const step = STEP_OVERHEAD + sum(target.coordinates.map((c) => (c.kind === "integer" ? valuesTried(c) : 1)));
  const promised = DEFAULT_STARTS * STEPS_A_START * step;
  const evaluations = dimension <= MAX_PROMISED_DIMENSION ? promised : HIGH_DIMENSION_BUDGET;
  return {
    starts: dimension <= MAX_DIMENSION ? DEFAULT_STARTS : 0,
    evaluations: Math.min(evaluations, MAX_OPERATIONS / (target.cost ?? 1)),
  };
}

/** The evaluations that a search may make in all, if a start takes `startCost` of them. */
export function allowance({ starts, evaluations }: SearchBudget, startCost: number, isMultimodal: boolean): number {
  if (evaluations === Infinity || starts * startCost <= evaluations) return evaluations;
  return Math.max(Math.min(DEAR_BUDGET, evaluations), isMultimodal ? DEAR_MULTIMODAL_SHARE * evaluations : 0);
}

/** The share of the prior whose basin is found 95% of the time, after this many draws were followed to their end. */
export function smallestBasin(followed: number): number {
  return Math.min(1, -Math.log(0.05) / (DETECTION * followed));
}
