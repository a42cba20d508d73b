import type { Estimates } from "../../shared/estimate/estimates.js";
import type { Estimate } from "../../shared/estimate/quantity.js";
import type { Data, Model, Target } from "../../shared/model/target.js";

/** A model with answers known from outside the sampler. */
export interface Problem {
  name: string;
  model: Model;
  data?: Data;
  logEvidence: number;
  /** Posterior means, by quantity. */
  means: Record<string, number>;
  /** The standard error of the answers, where they are not exact. */
  answerError?: number;
}

export function targetOf({ model, data = {} }: Problem): Target {
  return model.bind(data);
}

export interface Comparison extends Estimate {
  name: string;
  exact: number;
  /** The error in standard errors, the answer's own included. */
  z: number;
  isCovered: boolean;
}

/** The log evidence and then each mean, beside the known answers. */
export function compare(problem: Omit<Problem, "model">, { logEvidence, quantities }: Estimates): Comparison[] {
  const against = (name: string, estimate: Estimate, exact: number): Comparison => ({
    ...estimate,
    name,
    exact,
    z: (estimate.mean - exact) / Math.hypot(estimate.mcse, problem.answerError ?? 0),
    isCovered: estimate.interval[0] <= exact && exact <= estimate.interval[1],
  });
  return [
    against("log evidence", logEvidence, problem.logEvidence),
    ...Object.entries(problem.means).map(([name, exact]) => against(name, quantities[name], exact)),
  ];
}
