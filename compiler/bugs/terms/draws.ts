// What generated code calls to draw from a law, or to find its quantile. Arguments outside their ranges give NaN.
import { logSumExp } from "../../../shared/math/special.js";
import { logMass, logTail } from "../../../shared/model/families/areas.js";
import type { Family } from "../../../shared/model/families/family.js";
import { drawLogGamma } from "../../../shared/model/families/gamma.js";
import { frame } from "../../stan/runtime/core/frame.js";
import { take } from "../../stan/runtime/core/pool.js";
import { familyOf } from "./laws.js";

/** A truncated law is drawn from by rejection this many times, and then by inverting its distribution function. */
const TRIES = 8;
/** Enough halvings to go from the largest double to the spacing of the smallest, on the scale of asinh and then plainly. */
const HALVINGS = { coarse: 24, fine: 1100 };
const LARGEST_ASINH = 710;

/** The least y in [lower, upper] at which `isReached` holds, which must then hold for every greater one. */
function leastReaching(family: Family, lower: number, upper: number, isReached: (y: number) => boolean): number {
  const { min, max } = family.domains.y;
  let low = Math.max(lower, min, -Math.sinh(LARGEST_ASINH)) - Number(family.discrete === true);
  let high = Math.min(upper, max, Math.sinh(LARGEST_ASINH));
  for (let turn = 0; turn < HALVINGS.fine; turn++) {
    const isCoarse = turn < HALVINGS.coarse && high - low > 2;
    const halfway = isCoarse ? Math.sinh((Math.asinh(low) + Math.asinh(high)) / 2) : (low + high) / 2;
    const middle = family.discrete ? Math.max(low + 1, Math.floor(halfway)) : halfway;
    if (!(middle > low && middle < high)) break;
    if (isReached(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function areValid(family: Family): (params: number[]) => boolean {
  const ranges = Object.values(family.domains).slice(1);
  return (params) => params.every((value, i) => value >= ranges[i].min && value <= ranges[i].max);
}

function drawerOf(family: Family): (lower: number, upper: number, ...params: number[]) => number {
  const isValid = areValid(family);
  const draw = family.draw as NonNullable<Family["draw"]>;
  return (lower, upper, ...params) => {
    if (!isValid(params) || !(lower <= upper)) return Number.NaN;
    for (let tries = 0; tries < TRIES; tries++) {
      const y = draw(frame.random, ...params);
      if (!(y < lower || y > upper)) return y;
    }
    const wanted = logMass(family, lower, upper, ...params) - frame.random.exponential();
    if (!(wanted > -Infinity)) return Number.NaN;
    return leastReaching(family, lower, upper, (y) => logMass(family, lower, y, ...params) >= wanted);
  };
}

export function quantileOf(family: Family): (chance: number, ...params: number[]) => number {
  const isValid = areValid(family);
  return (chance, ...params) =>
    isValid(params) && chance >= 0 && chance <= 1
      ? leastReaching(family, -Infinity, Infinity, (y) => logTail(family, false, y, ...params) >= Math.log(chance))
      : Number.NaN;
}

/** A position from 1. */
function drawWeighted(weights: Float64Array): number {
  let total = 0;
  for (let k = 0; k < weights.length; k++) total += weights[k] >= 0 ? weights[k] : Number.NaN;
  if (!(total > 0 && total < Infinity)) return Number.NaN;
  let rest = frame.random.uniform() * total;
  for (let k = 0; k < weights.length; k++) {
    rest -= weights[k];
    if (rest < 0) return k + 1;
  }
  return weights.findLastIndex((weight) => weight > 0) + 1;
}

const OWN: Record<string, (...args: never[]) => number> = {
  categorical: (_lower: number, _upper: number, weights: Float64Array) => drawWeighted(weights),
  /** The law of a node that was summed out, given the rest: a log weight for each value from `lower` on. */
  conditional: (lower: number, _upper: number, logWeights: Float64Array) => {
    const total = logSumExp(logWeights);
    const weights = take(logWeights.length);
    for (let k = 0; k < weights.length; k++) weights[k] = Math.exp(logWeights[k] - total);
    return lower - 1 + drawWeighted(weights);
  },
  /** The logarithm of a gamma variate with rate 1. */
  log_gamma: (shape: number) => (shape > 0 ? drawLogGamma(frame.random, shape) : Number.NaN),
};

/** The function for an operation `draw:FAMILY` or `quantile:FAMILY`. */
export function hookOf(op: string): (...args: never[]) => number {
  const [kind, name] = op.split(":");
  const family = familyOf(name) as Family;
  return kind === "quantile" ? quantileOf(family) : (OWN[name] ?? drawerOf(family));
}
