import type { Warning } from "../errors.js";
import { logSumExp } from "../math/special.js";
import type { Interval } from "./interval.js";
import type { Estimate } from "./quantity.js";

/** A log evidence, with the distances from its mean to the ends of its interval. */
export interface Evidence {
  mean: number;
  mcse: number;
  below: number;
  above: number;
}

/**
 * log Z₁ − log Z₂ for independent runs. The distances from each run's mean to the ends of its interval are added in
 * quadrature, so an interval that is skewed, or widened for few tours, stays so.
 */
export function logBayesFactor(first: Evidence, second: Evidence): Estimate {
  const mean = first.mean - second.mean;
  return {
    mean,
    mcse: Math.hypot(first.mcse, second.mcse),
    interval: [mean - Math.hypot(first.below, second.above), mean + Math.hypot(first.above, second.below)],
  };
}

/** The log of a sum of evidences, with its error by the delta method: each term counts by its share of the sum. */
function pooled(evidences: readonly Evidence[]): Evidence {
  const mean = logSumExp(evidences.map((evidence) => evidence.mean));
  const error = (part: "mcse" | "below" | "above"): number =>
    Math.hypot(...evidences.map((evidence) => Math.exp(evidence.mean - mean) * evidence[part]));
  return { mean, mcse: error("mcse"), below: error("below"), above: error("above") };
}

const logistic = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

/** Posterior probabilities of two or more models. An interval is that of the log odds against all the others. */
export function modelProbabilities(
  evidences: readonly Evidence[],
  priorWeights: readonly number[],
): { mean: number; interval: Interval }[] {
  const weighted = evidences.map((evidence, index) => ({
    ...evidence,
    mean: evidence.mean + Math.log(priorWeights[index]),
  }));
  return weighted.map((evidence, index) => {
    const { mean, interval } = logBayesFactor(evidence, pooled(weighted.toSpliced(index, 1)));
    return { mean: logistic(mean), interval: [logistic(interval[0]), logistic(interval[1])] };
  });
}

/** Warnings that the evidence has no meaning, or only up to an unknown factor. */
const VOIDS_EVIDENCE = ["flat-prior", "unnormalized-prior", "likelihood-trick"];

export function voidsEvidence({ code }: Warning): boolean {
  return VOIDS_EVIDENCE.includes(code);
}
