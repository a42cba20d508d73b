// Symmetric distributions on the real line. Slopes multiply by 1 / sigma, which V8 takes out of a loop.
import { digammaDifference } from "../../math/digamma.js";
import { logit } from "../../math/log-scale.js";
import type { Random } from "../../math/random.js";
import { HALF_LOG_TWO_PI, log1pExp, logBeta, logNormalCdf } from "../../math/special.js";
import { fromUpperTail, logBetaTailAtOdds } from "../../math/tails.js";
import { ANY, type Family, FINITE, minusInverse, minusLog, one, POSITIVE, standardized } from "./family.js";

const LOCATION_SCALE = { y: ANY, mu: FINITE, sigma: POSITIVE };
const SHIFT_AND_STRETCH = { mu: one, sigma: standardized };

export const std_normal: Family = {
  domains: { y: ANY },
  terms: { y: (y) => -0.5 * y * y, "": () => -HALF_LOG_TWO_PI },
  slopes: { y: { y: (y) => -y } },
  logTail: (upper, y) => logNormalCdf(upper ? -y : y),
  draw: (random) => random.normal(),
};

/** Short enough that V8 always inlines it. */
export function normalKernel(y: number, mu: number, sigma: number): number {
  return ((y - mu) / sigma) ** 2 * -0.5;
}

export function logNormalPeak(sigma: number): number {
  return -Math.log(sigma) - HALF_LOG_TWO_PI;
}

export function drawNormal(random: Random, mu: number, sigma: number): number {
  return mu + sigma * random.normal();
}

export const normal: Family = {
  domains: LOCATION_SCALE,
  terms: { "y mu sigma": normalKernel, "": () => -HALF_LOG_TWO_PI, sigma: minusLog },
  slopes: {
    "y mu sigma": {
      y: (y, mu, sigma) => ((y - mu) / sigma) * (-1 / sigma),
      mu: (y, mu, sigma) => ((y - mu) / sigma) * (1 / sigma),
      sigma: (y, mu, sigma) => ((y - mu) / sigma) ** 2 * (1 / sigma),
    },
    sigma: { sigma: minusInverse },
  },
  logTail: (upper, y, mu, sigma) => logNormalCdf((upper ? mu - y : y - mu) / sigma),
  quantileSlopes: SHIFT_AND_STRETCH,
  draw: drawNormal,
};

export function studentKernel(y: number, nu: number, mu: number, sigma: number): number {
  return -0.5 * (nu + 1) * Math.log1p(((y - mu) / sigma) ** 2 / nu);
}

export function logStudentPeak(nu: number): number {
  return -logBeta(nu / 2, 0.5) - 0.5 * Math.log(nu);
}

/** Minus the kernel's derivative in the standardized variate. */
function studentPull(z: number, nu: number): number {
  return z * ((nu + 1) / (nu + z * z));
}

/** The precision is drawn on the log scale, since it underflows at a tiny nu. */
export function drawStudent(random: Random, nu: number, mu: number, sigma: number): number {
  const logPrecision = random.logOfGamma(nu / 2) - Math.log(nu / 2);
  return mu + sigma * random.normal() * Math.exp(-0.5 * logPrecision);
}

export const student_t: Family = {
  domains: { y: ANY, nu: POSITIVE, mu: FINITE, sigma: POSITIVE },
  terms: { "y nu mu sigma": studentKernel, nu: logStudentPeak, sigma: minusLog },
  slopes: {
    "y nu mu sigma": {
      y: (y, nu, mu, sigma) => studentPull((y - mu) / sigma, nu) * (-1 / sigma),
      nu: (y, nu, mu, sigma) => {
        const z = (y - mu) / sigma;
        return 0.5 * ((studentPull(z, nu) * z) / nu - Math.log1p(z ** 2 / nu));
      },
      mu: (y, nu, mu, sigma) => studentPull((y - mu) / sigma, nu) * (1 / sigma),
      sigma: (y, nu, mu, sigma) => studentPull((y - mu) / sigma, nu) * ((y - mu) / sigma) * (1 / sigma),
    },
    nu: { nu: (nu) => 0.5 * (digammaDifference(nu / 2, 0.5) - 1 / nu) },
    sigma: { sigma: minusInverse },
  },
  logTail(upper, y, nu, mu, sigma) {
    const logOdds = Math.log(nu) - 2 * Math.log(Math.abs(y - mu) / sigma);
    const logFar = logBetaTailAtOdds(false, logOdds, nu / 2, 0.5) - Math.LN2;
    return fromUpperTail(upper === y > mu, logFar);
  },
  quantileSlopes: { mu: one, sigma: (y, _nu, mu, sigma) => (y - mu) / sigma },
  draw: drawStudent,
};

/** With one logarithm, whether or not sigma varies. */
export function logCauchy(y: number, mu: number, sigma: number): number {
  const distance = y - mu;
  return -Math.log(Math.PI * (sigma + distance * (distance / sigma)));
}

function cauchyPull(distance: number, sigma: number): number {
  const z = distance / sigma;
  return (2 * z) / (sigma + distance * z);
}

export function drawCauchy(random: Random, mu: number, sigma: number): number {
  return mu + sigma * Math.tan(Math.PI * (random.uniform() - 0.5));
}

export const cauchy: Family = {
  domains: LOCATION_SCALE,
  terms: { "y mu sigma": logCauchy },
  slopes: {
    "y mu sigma": {
      y: (y, mu, sigma) => -cauchyPull(y - mu, sigma),
      mu: (y, mu, sigma) => cauchyPull(y - mu, sigma),
      sigma: (y, mu, sigma) => cauchyPull(y - mu, sigma) * ((y - mu) / sigma) - 1 / sigma,
    },
  },
  logTail: (upper, y, mu, sigma) => Math.log(Math.atan2(sigma, upper ? y - mu : mu - y) / Math.PI),
  quantileSlopes: SHIFT_AND_STRETCH,
  draw: drawCauchy,
};

export const double_exponential: Family = {
  domains: LOCATION_SCALE,
  terms: { "y mu sigma": (y, mu, sigma) => -Math.abs(y - mu) / sigma, sigma: (sigma) => -Math.log(2 * sigma) },
  slopes: {
    "y mu sigma": {
      y: (y, mu, sigma) => Math.sign(y - mu) * (-1 / sigma),
      mu: (y, mu, sigma) => Math.sign(y - mu) * (1 / sigma),
      sigma: (y, mu, sigma) => (-Math.abs(y - mu) / sigma) * (-1 / sigma),
    },
    sigma: { sigma: minusInverse },
  },
  logTail: (upper, y, mu, sigma) => fromUpperTail(upper === y > mu, -Math.abs(y - mu) / sigma - Math.LN2),
  quantileSlopes: SHIFT_AND_STRETCH,
  draw: (random, mu, sigma) => mu + sigma * (random.exponential() - random.exponential()),
};

/** The log density of the standard logistic distribution. */
export function logLogistic(z: number): number {
  return -Math.abs(z) - 2 * Math.log1p(Math.exp(-Math.abs(z)));
}

/** Minus its derivative: tanh(z / 2), from the same exponential. */
export function logisticPull(z: number): number {
  const odds = Math.exp(-Math.abs(z));
  return (Math.sign(z) * (1 - odds)) / (1 + odds);
}

export const logistic: Family = {
  domains: LOCATION_SCALE,
  terms: { "y mu sigma": (y, mu, sigma) => logLogistic((y - mu) / sigma), sigma: minusLog },
  slopes: {
    "y mu sigma": {
      y: (y, mu, sigma) => logisticPull((y - mu) / sigma) * (-1 / sigma),
      mu: (y, mu, sigma) => logisticPull((y - mu) / sigma) * (1 / sigma),
      sigma: (y, mu, sigma) => logisticPull((y - mu) / sigma) * ((y - mu) / sigma) * (1 / sigma),
    },
    sigma: { sigma: minusInverse },
  },
  logTail: (upper, y, mu, sigma) => -log1pExp((upper ? y - mu : mu - y) / sigma),
  quantileSlopes: SHIFT_AND_STRETCH,
  draw: (random, mu, sigma) => mu + sigma * logit(random.uniform()),
};
