// Distributions of a positive number whose logarithm has a location and a scale, and the Pareto distributions.
import { logit, timesLog } from "../../math/log-scale.js";
import { log1pExp, logNormalCdf } from "../../math/special.js";
import { fromUpperTail, logExponentialTail } from "../../math/tails.js";
import { ANY, type Family, FINITE, inverse, minusInverse, minusLog, NON_NEGATIVE, one, POSITIVE } from "./family.js";
import { minusInversePositive, minusLogPositive } from "./gamma.js";
import { logOfExponential, logOfExponentialSlope } from "./skewed.js";
import { drawNormal, logisticPull, logLogistic, logNormalPeak, normalKernel } from "./symmetric.js";

export const lognormal: Family = {
  domains: { y: NON_NEGATIVE, mu: FINITE, sigma: POSITIVE },
  terms: {
    "y mu sigma": (y, mu, sigma) => {
      const logY = Math.log(y);
      return y > 0 ? normalKernel(logY, mu, sigma) - logY : logY;
    },
    sigma: logNormalPeak,
  },
  slopes: {
    "y mu sigma": {
      y: (y, mu, sigma) => (((Math.log(y) - mu) / sigma) * (-1 / sigma) - 1) / y,
      mu: (y, mu, sigma) => ((Math.log(y) - mu) / sigma) * (1 / sigma),
      sigma: (y, mu, sigma) => ((Math.log(y) - mu) / sigma) ** 2 * (1 / sigma),
    },
    sigma: { sigma: minusInverse },
  },
  logTail: (upper, y, mu, sigma) => logNormalCdf(((upper ? -1 : 1) * (Math.log(y) - mu)) / sigma),
  quantileSlopes: { mu: (y) => y, sigma: (y, mu, sigma) => (timesLog(y, y) - y * mu) / sigma },
  draw: (random, mu, sigma) => Math.exp(drawNormal(random, mu, sigma)),
};

/** `quantileSlopes` where the CDF is a function of (y / sigma) ^ alpha. */
const POWER_AND_STRETCH: Family["quantileSlopes"] = {
  alpha: (y, alpha, sigma) => -timesLog(y, y / sigma) / alpha,
  sigma: (y, _alpha, sigma) => y / sigma,
};

export const weibull: Family = {
  domains: { y: NON_NEGATIVE, alpha: POSITIVE, sigma: POSITIVE },
  terms: {
    "y alpha sigma": (y, alpha, sigma) =>
      y > 0 ? logOfExponential(alpha * Math.log(y / sigma)) : timesLog(alpha - 1, 0) - Math.log(sigma),
    alpha: Math.log,
    y: minusLogPositive,
  },
  slopes: {
    "y alpha sigma": {
      y: (y, alpha, sigma) => (y > 0 ? (alpha / y) * logOfExponentialSlope(alpha * Math.log(y / sigma)) : -1 / sigma),
      alpha: (y, alpha, sigma) => Math.log(y / sigma) * logOfExponentialSlope(alpha * Math.log(y / sigma)),
      sigma: (y, alpha, sigma) => (-alpha / sigma) * logOfExponentialSlope(alpha * Math.log(y / sigma)),
    },
    alpha: { alpha: inverse },
    y: { y: minusInversePositive },
  },
  logTail: (upper, y, alpha, sigma) => logExponentialTail(upper, alpha * Math.log(y / sigma)),
  quantileSlopes: POWER_AND_STRETCH,
  draw: (random, alpha, sigma) => sigma * random.exponential() ** (1 / alpha),
};

export const frechet: Family = {
  domains: { y: POSITIVE, alpha: POSITIVE, sigma: POSITIVE },
  terms: {
    "y alpha sigma": (y, alpha, sigma) => logOfExponential(alpha * Math.log(sigma / y)),
    alpha: Math.log,
    y: minusLog,
  },
  slopes: {
    "y alpha sigma": {
      y: (y, alpha, sigma) => (-alpha / y) * logOfExponentialSlope(alpha * Math.log(sigma / y)),
      alpha: (y, alpha, sigma) => Math.log(sigma / y) * logOfExponentialSlope(alpha * Math.log(sigma / y)),
      sigma: (y, alpha, sigma) => (alpha / sigma) * logOfExponentialSlope(alpha * Math.log(sigma / y)),
    },
    alpha: { alpha: inverse },
    y: { y: minusInverse },
  },
  logTail: (upper, y, alpha, sigma) => logExponentialTail(!upper, alpha * Math.log(sigma / y)),
  quantileSlopes: POWER_AND_STRETCH,
  draw: (random, alpha, sigma) => sigma * random.exponential() ** (-1 / alpha),
};

export const rayleigh: Family = {
  domains: { y: POSITIVE, sigma: POSITIVE },
  terms: { "y sigma": (y, sigma) => -0.5 * (y / sigma) ** 2, y: Math.log, sigma: (sigma) => -2 * Math.log(sigma) },
  slopes: {
    "y sigma": { y: (y, sigma) => (y / sigma) * (-1 / sigma), sigma: (y, sigma) => (y / sigma) ** 2 * (1 / sigma) },
    y: { y: inverse },
    sigma: { sigma: (sigma) => -2 / sigma },
  },
  logTail: (upper, y, sigma) => fromUpperTail(upper, -0.5 * (y / sigma) ** 2),
  quantileSlopes: { sigma: (y, sigma) => y / sigma },
  draw: (random, sigma) => sigma * Math.sqrt(2 * random.exponential()),
};

export const loglogistic: Family = {
  domains: { y: POSITIVE, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": (y, alpha, beta) => logLogistic(beta * Math.log(y / alpha)), beta: Math.log, y: minusLog },
  slopes: {
    "y alpha beta": {
      y: (y, alpha, beta) => (-beta / y) * logisticPull(beta * Math.log(y / alpha)),
      alpha: (y, alpha, beta) => (beta / alpha) * logisticPull(beta * Math.log(y / alpha)),
      beta: (y, alpha, beta) => -Math.log(y / alpha) * logisticPull(beta * Math.log(y / alpha)),
    },
    beta: { beta: inverse },
    y: { y: minusInverse },
  },
  logTail: (upper, y, alpha, beta) => -log1pExp((upper ? beta : -beta) * Math.log(y / alpha)),
  quantileSlopes: { alpha: (y, alpha) => y / alpha, beta: (y, alpha, beta) => (-y * Math.log(y / alpha)) / beta },
  draw: (random, alpha, beta) => alpha * Math.exp(logit(random.uniform()) / beta),
};

export const pareto: Family = {
  domains: { y: POSITIVE, y_min: POSITIVE, alpha: POSITIVE },
  terms: {
    "y y_min alpha": (y, least, alpha) => (y < least ? -Infinity : -alpha * Math.log(y / least)),
    alpha: Math.log,
    y: minusLog,
  },
  slopes: {
    "y y_min alpha": {
      y: (y, _least, alpha) => -alpha / y,
      y_min: (_y, least, alpha) => alpha / least,
      alpha: (y, least) => -Math.log(y / least),
    },
    alpha: { alpha: inverse },
    y: { y: minusInverse },
  },
  logTail: (upper, y, least, alpha) => fromUpperTail(upper, -alpha * Math.log(Math.max(1, y / least))),
  quantileSlopes: { y_min: (y, least) => y / least, alpha: (y, least, alpha) => (-y * Math.log(y / least)) / alpha },
  draw: (random, least, alpha) => least * Math.exp(random.exponential() / alpha),
};

export const pareto_type_2: Family = {
  domains: { y: ANY, mu: FINITE, lambda: POSITIVE, alpha: POSITIVE },
  terms: {
    "y mu lambda alpha": (y, mu, lambda, alpha) => (y < mu ? -Infinity : -(alpha + 1) * Math.log1p((y - mu) / lambda)),
    "lambda alpha": (lambda, alpha) => Math.log(alpha) - Math.log(lambda),
  },
  slopes: {
    "y mu lambda alpha": {
      y: (y, mu, lambda, alpha) => -(alpha + 1) / (y - mu + lambda),
      mu: (y, mu, lambda, alpha) => (alpha + 1) / (y - mu + lambda),
      lambda: (y, mu, lambda, alpha) => ((alpha + 1) / (y - mu + lambda)) * ((y - mu) / lambda),
      alpha: (y, mu, lambda) => -Math.log1p((y - mu) / lambda),
    },
    "lambda alpha": { lambda: minusInverse, alpha: (_lambda, alpha) => 1 / alpha },
  },
  logTail: (upper, y, mu, lambda, alpha) => fromUpperTail(upper, -alpha * Math.log1p(Math.max(0, y - mu) / lambda)),
  quantileSlopes: {
    mu: one,
    lambda: (y, mu, lambda) => (y - mu) / lambda,
    alpha: (y, mu, lambda, alpha) => (-(y - mu + lambda) * Math.log1p((y - mu) / lambda)) / alpha,
  },
  draw: (random, mu, lambda, alpha) => mu + lambda * Math.expm1(random.exponential() / alpha),
};
