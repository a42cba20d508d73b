import type { Band } from "./forecast.js";

/** One way to finish a run. */
export interface Option {
  place: "local" | "lambda";
  workers: number;
  seconds: Band;
  dollars: Band;
}

export interface Limits {
  deadlineSeconds?: number;
  budgetDollars?: number;
}

export interface Recommendation extends Option {
  /** Whether the upper ends of its bands keep to the limits. If not, nothing does, and this comes nearest. */
  withinLimits: boolean;
}

/** Forecasts that differ by less than this share count as equal, and the one with fewer workers is taken. */
const ALIKE = 0.05;

/** The first of the options that is about as good as the best. */
function nearlyBest(options: readonly Option[], measure: (option: Option) => number): Option {
  const best = Math.min(...options.map(measure));
  return options.find((option) => measure(option) <= best * (1 + ALIKE)) ?? options[0];
}

/**
 * With a deadline, the cheapest option that meets it; otherwise the fastest. Either way it keeps to the budget, which
 * this machine always does. `lambda` is sorted by its number of workers.
 */
export function recommend(local: Option, lambda: readonly Option[], limits: Limits): Recommendation {
  const { deadlineSeconds, budgetDollars = Infinity } = limits;
  const affordable = [local, ...lambda.filter(({ dollars }) => dollars.upper <= budgetDollars)];
  const inTime = affordable.filter(({ seconds }) => seconds.upper <= (deadlineSeconds ?? -1));
  if (inTime.length > 0) return { ...nearlyBest(inTime, ({ dollars }) => dollars.mean), withinLimits: true };
  return { ...nearlyBest(affordable, ({ seconds }) => seconds.mean), withinLimits: deadlineSeconds === undefined };
}
