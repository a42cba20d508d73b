// The number of successes in independent trials that each have their own chance.
import { logAddExp } from "../../../../shared/math/log-scale.js";
import { demand } from "../core/constraints.js";
import { frame } from "../core/frame.js";
import { filled, type Numbers, numberAt } from "../core/values.js";
import { sumOver, type Vectors, vectorAt } from "./broadcast.js";

/** The log probabilities of 0 to `most` successes in no trials. */
function noTrials(most: number): Float64Array {
  const logMasses = filled(most + 1, -Infinity);
  logMasses[0] = 0;
  return logMasses;
}

/** The same after one more trial. */
function withTrial(logMasses: Float64Array, chance: number): Float64Array {
  const [logYes, logNo] = [Math.log(chance), Math.log1p(-chance)];
  const out = filled(logMasses.length, logMasses[0] + logNo);
  for (let k = 1; k < out.length; k++) out[k] = logAddExp(logMasses[k] + logNo, logMasses[k - 1] + logYes);
  return out;
}

export function poisson_binomial_lpmf(y: Numbers, theta: Vectors, weight = 0, _dY?: unknown, dTheta?: Vectors): number {
  const top = frame.top;
  return sumOver([y], [theta], (n) => {
    frame.top = top;
    const chances = demand(vectorAt(theta, n), (all) => all.every((p) => p >= 0 && p <= 1), "from 0 to 1");
    const count = numberAt(y, n);
    if (count < 0 || count > chances.length) return -Infinity;
    const before = [noTrials(count)];
    for (const [i, chance] of chances.entries()) before.push(withTrial(before[i], chance));
    const logMass = before[chances.length][count];
    // A chance's derivative is the probability that the other trials have one success too few, less that they have all.
    for (let i = chances.length - 1, after = before[0]; dTheta && i >= 0; after = withTrial(after, chances[i--])) {
      let slope = 0;
      for (let k = 0; k <= count; k++) {
        const logShare = before[i][k] - logMass;
        slope += (k < count ? Math.exp(logShare + after[count - k - 1]) : 0) - Math.exp(logShare + after[count - k]);
      }
      vectorAt(dTheta, n)[i] += weight * slope;
    }
    return logMass;
  });
}
