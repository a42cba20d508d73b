// Ordered categories: a latent location plus noise, cut at given points.
import { logDiffExp, logit } from "../../../../shared/math/log-scale.js";
import { HALF_LOG_TWO_PI, logNormalCdf } from "../../../../shared/math/special.js";
import { logLogistic } from "../../../../shared/model/families/symmetric.js";
import { demand, isStrictlyAscending } from "../core/constraints.js";
import { frame, reject } from "../core/frame.js";
import { type Numbers, numberAt } from "../core/values.js";
import { log_inv_logit_diff } from "../library/scalar.js";
import { sumOver, type Vectors, vectorAt } from "./broadcast.js";
import { category } from "./chances.js";

interface Noise {
  /** The log probability that it lies below `high` and above `low`. */
  logBetween(high: number, low: number): number;
  logDensity(z: number): number;
}

function logNormalBetween(high: number, low: number): number {
  return high + low > 0 ? logNormalBetween(-low, -high) : logDiffExp(logNormalCdf(high), logNormalCdf(low));
}

const LOGISTIC: Noise = { logBetween: log_inv_logit_diff, logDensity: logLogistic };
const NORMAL: Noise = { logBetween: logNormalBetween, logDensity: (z) => -0.5 * z * z - HALF_LOG_TWO_PI };

function ordinal(
  y: Numbers,
  eta: Numbers,
  cuts: Vectors,
  noise: Noise,
  weight: number,
  dEta?: Float64Array,
  dCuts?: Vectors,
): number {
  for (const each of Array.isArray(cuts) ? cuts : [cuts]) demand(each, isStrictlyAscending, "in ascending order");
  return sumOver([y, eta], [cuts], (n) => {
    const points = vectorAt(cuts, n);
    const k = category(numberAt(y, n), points.length + 1);
    const location = numberAt(eta, n);
    if (!Number.isFinite(location)) reject(`an ordinal location is ${location}`, Number.isNaN(location));
    const high = k < points.length ? points[k] - location : Infinity;
    const low = k > 0 ? points[k - 1] - location : -Infinity;
    const logChance = noise.logBetween(high, low);
    if (!(dEta || dCuts)) return logChance;
    const dHigh = k < points.length ? weight * Math.exp(noise.logDensity(high) - logChance) : 0;
    const dLow = k > 0 ? -weight * Math.exp(noise.logDensity(low) - logChance) : 0;
    if (dEta) dEta[typeof eta === "number" ? 0 : n] -= dHigh + dLow;
    if (dCuts && k < points.length) vectorAt(dCuts, n)[k] += dHigh;
    if (dCuts && k > 0) vectorAt(dCuts, n)[k - 1] += dLow;
    return logChance;
  });
}

export function ordered_logistic_lpmf(
  y: Numbers,
  eta: Numbers,
  cuts: Vectors,
  weight = 0,
  _dY?: unknown,
  dEta?: Float64Array,
  dCuts?: Vectors,
): number {
  return ordinal(y, eta, cuts, LOGISTIC, weight, dEta, dCuts);
}

export function ordered_probit_lpmf(
  y: Numbers,
  eta: Numbers,
  cuts: Vectors,
  weight = 0,
  _dY?: unknown,
  dEta?: Float64Array,
  dCuts?: Vectors,
): number {
  return ordinal(y, eta, cuts, NORMAL, weight, dEta, dCuts);
}

function cutAt(latent: number, cuts: Float64Array): number {
  return cuts.reduce((k, cut) => k + Number(latent > cut), 1);
}

export function ordered_logistic_rng(eta: number, cuts: Float64Array): number {
  return cutAt(eta + logit(frame.random.uniform()), cuts);
}

export function ordered_probit_rng(eta: number, cuts: Float64Array): number {
  return cutAt(eta + frame.random.normal(), cuts);
}
