// Skewed distributions on the real line.
import { logAddExp, logDiffExp } from "../../math/log-scale.js";
import { integral } from "../../math/quadrature.js";
import { HALF_LOG_TWO_PI, logNormalCdf, logNormalCdfSlope } from "../../math/special.js";
import { fromUpperTail, logExponentialTail } from "../../math/tails.js";
import {
  ANY,
  AREA_TOLERANCE,
  type Family,
  FINITE,
  inverse,
  minusInverse,
  minusLog,
  one,
  POSITIVE,
  PROBABILITY,
  standardized,
} from "./family.js";
import { reject } from "./rejection.js";

function quantileLossSlope(z: number, tau: number): number {
  return z < 0 ? tau - 1 : tau;
}

function quantileLoss(z: number, tau: number): number {
  return z * quantileLossSlope(z, tau);
}

export const skew_double_exponential: Family = {
  domains: { y: ANY, mu: FINITE, sigma: POSITIVE, tau: PROBABILITY },
  terms: {
    "y mu sigma tau": (y, mu, sigma, tau) => -2 * quantileLoss((y - mu) / sigma, tau),
    "sigma tau": (sigma, tau) => Math.log((2 * tau * (1 - tau)) / sigma),
  },
  slopes: {
    "y mu sigma tau": {
      y: (y, mu, sigma, tau) => (-2 / sigma) * quantileLossSlope(y - mu, tau),
      mu: (y, mu, sigma, tau) => (2 / sigma) * quantileLossSlope(y - mu, tau),
      sigma: (y, mu, sigma, tau) => (2 / sigma) * quantileLoss((y - mu) / sigma, tau),
      tau: (y, mu, sigma) => -2 * ((y - mu) / sigma),
    },
    "sigma tau": { sigma: minusInverse, tau: (_sigma, tau) => 1 / tau - 1 / (1 - tau) },
  },
  logTail: (upper, y, mu, sigma, tau) =>
    fromUpperTail(upper === y > mu, Math.log(y > mu ? 1 - tau : tau) - 2 * quantileLoss((y - mu) / sigma, tau)),
  quantileSlopes: { mu: one, sigma: standardized },
  draw: (random, mu, sigma, tau) => mu + 0.5 * sigma * (random.exponential() / tau - random.exponential() / (1 - tau)),
};

/** The log density of log E, where E is exponential. */
export function logOfExponential(w: number): number {
  return w < Infinity ? w - Math.exp(w) : -Infinity;
}

export function logOfExponentialSlope(w: number): number {
  return 1 - Math.exp(w);
}

export const gumbel: Family = {
  domains: { y: FINITE, mu: FINITE, beta: POSITIVE },
  terms: { "y mu beta": (y, mu, beta) => logOfExponential((mu - y) / beta), beta: minusLog },
  slopes: {
    "y mu beta": {
      y: (y, mu, beta) => -logOfExponentialSlope((mu - y) / beta) / beta,
      mu: (y, mu, beta) => logOfExponentialSlope((mu - y) / beta) / beta,
      beta: (y, mu, beta) => (-logOfExponentialSlope((mu - y) / beta) / beta) * ((mu - y) / beta),
    },
    beta: { beta: minusInverse },
  },
  logTail: (upper, y, mu, beta) => logExponentialTail(!upper, (mu - y) / beta),
  quantileSlopes: { mu: one, beta: standardized },
  draw: (random, mu, beta) => mu - beta * Math.log(random.exponential()),
};

/** The log of the standard skew normal's lower tail. Φ(z) − 2 T(z, α) would cancel, so this adds areas instead. */
function logSkewNormalCdf(z: number, alpha: number): number {
  if (z > 0) return fromUpperTail(false, logSkewNormalCdf(-z, -alpha));
  if (alpha < 0) return logDiffExp(Math.LN2 + logNormalCdf(z), logSkewNormalCdf(z, -alpha));
  const rest = (t: number): number => Math.exp(-0.5 * z * z * t * (t + 2 * alpha)) / (1 + (alpha + t) ** 2);
  return Math.log(integral(rest, 0, Infinity, AREA_TOLERANCE, reject) / Math.PI) - 0.5 * z * z * (1 + alpha * alpha);
}

/** The derivative in the location. */
function skewNormalPull(y: number, xi: number, omega: number, alpha: number): number {
  const z = (y - xi) / omega;
  return (z - alpha * logNormalCdfSlope(alpha * z)) / omega;
}

export const skew_normal: Family = {
  domains: { y: FINITE, xi: FINITE, omega: POSITIVE, alpha: FINITE },
  terms: {
    "y xi omega alpha": (y, xi, omega, alpha) =>
      logNormalCdf((alpha * (y - xi)) / omega) - 0.5 * ((y - xi) / omega) ** 2,
    omega: (omega) => Math.log(2 / omega) - HALF_LOG_TWO_PI,
  },
  slopes: {
    "y xi omega alpha": {
      y: (y, xi, omega, alpha) => -skewNormalPull(y, xi, omega, alpha),
      xi: skewNormalPull,
      omega: (y, xi, omega, alpha) => skewNormalPull(y, xi, omega, alpha) * ((y - xi) / omega),
      alpha: (y, xi, omega, alpha) => ((y - xi) / omega) * logNormalCdfSlope(alpha * ((y - xi) / omega)),
    },
    omega: { omega: minusInverse },
  },
  logTail: (upper, y, xi, omega, alpha) => logSkewNormalCdf((upper ? xi - y : y - xi) / omega, upper ? -alpha : alpha),
  quantileSlopes: { xi: one, omega: standardized },
  draw: (random, xi, omega, alpha) =>
    xi + (omega * (alpha * Math.abs(random.normal()) + random.normal())) / Math.hypot(1, alpha),
};

/** Beyond this, two terms of the asymptotic series of Mills' ratio give it to every digit. */
const FAR = 1e4;

/** log of exp(s²/2 − s z) Φ(z − s). Where s is large the two factors cancel, leaving φ(z) times Mills' ratio. */
function logExpModKernel(z: number, s: number): number {
  if (s - z > FAR) return -0.5 * z * z - HALF_LOG_TWO_PI - Math.log(s - z) - 1 / (s - z) ** 2;
  return s * (0.5 * s - z) + logNormalCdf(z - s);
}

/** Minus that kernel's derivative in s: E(Z − u | Z > u) for a standard normal Z, at u = s − z. */
function meanExcess(y: number, mu: number, sigma: number, lambda: number): number {
  const u = lambda * sigma - (y - mu) / sigma;
  return u > FAR ? 1 / u - 2 / u ** 3 : logNormalCdfSlope(-u) - u;
}

export const exp_mod_normal: Family = {
  domains: { y: FINITE, mu: FINITE, sigma: POSITIVE, lambda: POSITIVE },
  terms: {
    "y mu sigma lambda": (y, mu, sigma, lambda) => logExpModKernel((y - mu) / sigma, lambda * sigma),
    lambda: Math.log,
  },
  slopes: {
    "y mu sigma lambda": {
      y: (y, mu, sigma, lambda) => (meanExcess(y, mu, sigma, lambda) - (y - mu) / sigma) / sigma,
      mu: (y, mu, sigma, lambda) => ((y - mu) / sigma - meanExcess(y, mu, sigma, lambda)) / sigma,
      sigma: (y, mu, sigma, lambda) => {
        const z = (y - mu) / sigma;
        const excess = meanExcess(y, mu, sigma, lambda);
        return ((z - excess) * z) / sigma - excess * lambda;
      },
      lambda: (y, mu, sigma, lambda) => -sigma * meanExcess(y, mu, sigma, lambda),
    },
    lambda: { lambda: inverse },
  },
  logTail(upper, y, mu, sigma, lambda) {
    const z = (y - mu) / sigma;
    const logKernel = logExpModKernel(z, lambda * sigma);
    if (upper) return logAddExp(logNormalCdf(-z), logKernel);
    return logDiffExp(logNormalCdf(z), Math.min(logKernel, logNormalCdf(z)));
  },
  quantileSlopes: { mu: one },
  draw: (random, mu, sigma, lambda) => mu + sigma * random.normal() + random.exponential() / lambda,
};
