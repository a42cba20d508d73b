import type { Warning } from "../../errors.js";
import type { Random } from "../../math/random.js";
import { sum } from "../../math/statistics.js";
import type { Target } from "../../model/target.js";
import { listOf, roughShare } from "./wording.js";

const DRAWS = 1000;
/** A smaller loss moves the log evidence by less than 0.005, unless the likelihood is greatest there. */
const LEAST_SHARE = 0.005;

/** Names the parameters whose prior has draws that not even a coordinate can hold, such as a count above 2⁵³. */
export function lostMassWarnings(target: Target, random: Random): Warning[] {
  if (!target.overflowingParameter) return [];
  const x = new Float64Array(target.coordinates.length);
  const losses = new Map<string, number>();
  for (let k = 0; k < DRAWS; k++) {
    target.drawPrior(random, x);
    const name = target.logPrior(x) === -Infinity ? target.overflowingParameter(x) : undefined;
    if (name !== undefined) losses.set(name, (losses.get(name) ?? 0) + 1);
  }
  if (sum([...losses.values()]) < LEAST_SHARE * DRAWS) return [];
  const shares = [...losses]
    .sort(([, a], [, b]) => b - a)
    .map(([name, count]) => `${roughShare(count / DRAWS)} at ${name}`);
  const message =
    `Part of the prior is lost: ${listOf(shares)}. Those draws overflow, or have a scale that rounds to 0 or infinity, ` +
    "and count as impossible. The result holds only if the data rule them out too. A less extreme prior avoids this.";
  return [{ code: "prior-mass-lost", message }];
}
