// A Stan program maps each coordinate u to a parameter by exp(u) or inv_logit(u). Far out that rounds onto the
// parameter's bound, where the density is zero, so the posterior is cut off, unless the program can continue its density
// there. The tail is exponential in u, and the part that is cut off follows from the part that is not.

import type { Warning } from "../../errors.js";
import { mean } from "../../math/statistics.js";
import type { Density, Target } from "../../model/target.js";
import { isPossible } from "./edges.js";
import { listOf, roughShare } from "./wording.js";

const LIMITS = [
  { at: Math.log(Number.MAX_VALUE), place: "above 2e308" },
  { at: -1075 * Math.LN2, place: "within 5e-324 of its bound" },
  { at: 1075 * Math.LN2, place: "within 5e-324 of its bound" },
  { at: -53 * Math.LN2, place: "within 1e-16 of its bound" },
  { at: 53 * Math.LN2, place: "within 1e-16 of its bound" },
];
/** In multiples of a limit: the cut lies between these, since a bound's last bit moves it a little. */
const JUST_INSIDE = 0.98;
const JUST_OUTSIDE = 1.03;
/** The tail is counted from here to the limit. Its slope is measured from here to where rounding is still slight. */
const TAIL_START = 0.5;
const SLOPE_END = 0.8;
const LEAST_SHARE = 0.01;
const SLOPE_DRAWS = 4;
/** A coordinate that only happens to lie near a limit costs one evaluation, and one that is cut off ten. */
const MOST_EVALUATIONS = 250;

/** The share of the whole posterior that lies beyond a limit of one coordinate. */
function shareBeyond(
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
  index: number,
  limit: number,
): number {
  const tail = draws.filter((x) => x[index] / limit > TAIL_START && x[index] / limit < JUST_OUTSIDE);
  if (tail.length < LEAST_SHARE * draws.length) return 0;
  const heightAt = (x: Float64Array, multiple: number): number => {
    const there = density(x.with(index, multiple * limit));
    return isPossible(there) ? there.logPrior - there.potential : -Infinity;
  };
  if (heightAt(tail[0], JUST_OUTSIDE) > -Infinity || heightAt(tail[0], JUST_INSIDE) === -Infinity) return 0;
  const falls = tail.slice(0, SLOPE_DRAWS).map((x) => heightAt(x, TAIL_START) - heightAt(x, SLOPE_END));
  const fallToLimit = (mean(falls) * (1 - TAIL_START)) / (SLOPE_END - TAIL_START);
  // A density that does not fall is no such tail: the cut is the model's own.
  if (!(fallToLimit > 0)) return 0;
  const odds = tail.length / draws.length / Math.expm1(fallToLimit);
  return odds / (1 + odds);
}

/** Names the parameters whose posterior goes on past a limit of their transform, with the share that is lost. */
export function transformLimitWarnings(
  target: Target,
  density: (x: Float64Array) => Density,
  draws: Float64Array[],
): Warning[] {
  if (target.prior !== "stand-in") return [];
  let left = MOST_EVALUATIONS;
  const counted = (x: Float64Array): Density => {
    left--;
    return density(x);
  };
  // The far limits come first, since ordinary values seldom lie near those.
  const losses = LIMITS.flatMap(({ at, place }) =>
    target.coordinates.flatMap(({ name }, index) => {
      const share = left > 0 ? shareBeyond(counted, draws, index, at) : 0;
      return share < LEAST_SHARE ? [] : [`${name} is ${place} in ${roughShare(share)} of the posterior`];
    }),
  );
  if (losses.length === 0) return [];
  const message =
    `${listOf(losses)}. No double can show such a value, so that part is lost, and the evidence and every estimate ` +
    "may be wrong. Use a less vague prior, or make the logarithm or the log odds the parameter.";
  return [{ code: "value-at-limit", message }];
}
