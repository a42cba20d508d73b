import { countingGradients } from "./gradient-count.js";
import type { Data, Density, Model, Target } from "./target.js";

/** A target as release 0.1.0 had it, and as the bundles of its Stan programs still give it. */
type TwoCallTarget = Omit<Target, "evaluate"> & {
  /** Called only straight after a finite `logPrior` of the same x. */
  potential(x: Float64Array): number;
};

/** Binds a model of any release to its data. */
export function bindModel(model: Model, data: Data, monitor?: readonly string[]): Target {
  const target = model.bind(data, monitor) as Target | TwoCallTarget;
  if ("evaluate" in target) return countingGradients(target);
  return Object.assign(target, {
    evaluate(x: Float64Array, density: Density): void {
      density.logPrior = target.logPrior(x);
      density.potential = density.logPrior > -Infinity ? target.potential(x) : Infinity;
    },
  });
}
