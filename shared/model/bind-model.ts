import { bindData } from "../data/bind.js";
import { countingGradients } from "./gradient-count.js";
import type { Data, Density, Model, Target } from "./target.js";

/** A target as release 0.1.0 had it, and as the bundles of its Stan programs still give it. */
type TwoCallTarget = Omit<Target, "evaluate"> & {
  /** Called only straight after a finite `logPrior` of the same x. */
  potential(x: Float64Array): number;
};

/**
 * Binds a model of any release to its data. That may take several tries, each on fewer rows, so give a function that
 * loads the model afresh if there is one: a model may keep values from the data in its module.
 */
export function bindModel(model: Model | (() => Model), data: Data, monitor?: readonly string[]): Target {
  const { bound: target, summary } = bindData(
    data,
    (read) => (typeof model === "function" ? model() : model).bind(read, monitor) as Target | TwoCallTarget,
  );
  if ("evaluate" in target) return Object.assign(countingGradients(target), { dataSummary: summary });
  return Object.assign(target, {
    evaluate(x: Float64Array, density: Density): void {
      density.logPrior = target.logPrior(x);
      density.potential = density.logPrior > -Infinity ? target.potential(x) : Infinity;
    },
  });
}
