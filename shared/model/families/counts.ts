// Distributions of a count that has no upper bound.
import { digammaDifference } from "../../math/digamma.js";
import { logAreaBeyond, logIntegral, logSum } from "../../math/log-integral.js";
import { logAddExp } from "../../math/log-scale.js";
import type { Random } from "../../math/random.js";
import { log1pExp, logBeta, logFactorial, logRisingFactorial } from "../../math/special.js";
import { fromUpperTail, logBetaTailAtOdds, logGammaTail } from "../../math/tails.js";
import { drawPoisson } from "./count-draws.js";
import { COUNT, type Family, FINITE, NON_NEGATIVE, one, POSITIVE } from "./family.js";
import { drawLogGamma } from "./gamma.js";
import { logBetaRatio, logOddsSlope } from "./trials.js";

function minusLogFactorial(y: number): number {
  return -logFactorial(y);
}

/** The Poisson log mass without −log y!. It is NaN for no events at a rate of 0. */
export function poissonKernel(y: number, logRate: number, rate: number): number {
  return y * logRate - rate;
}

export const poisson: Family = {
  discrete: true,
  domains: { y: COUNT, lambda: NON_NEGATIVE },
  terms: {
    "y lambda": (y, lambda) => poissonKernel(y, y === 0 ? 0 : Math.log(lambda), lambda),
    y: minusLogFactorial,
  },
  slopes: { "y lambda": { lambda: (y, lambda) => (y === 0 ? -1 : y / lambda - 1) } },
  logTail: (upper, y, lambda) => logGammaTail(!upper, y + 1, lambda),
  quantileSlopes: { lambda: one },
  draw: drawPoisson,
};

export const poisson_log: Family = {
  discrete: true,
  domains: { y: COUNT, alpha: { min: -Infinity, max: 1e290, text: "below infinity" } },
  terms: { "y alpha": (y, alpha) => poissonKernel(y, y === 0 ? 0 : alpha, Math.exp(alpha)), y: minusLogFactorial },
  slopes: { "y alpha": { alpha: (y, alpha) => y - Math.exp(alpha) } },
  logTail: (upper, y, alpha) => logGammaTail(!upper, y + 1, Math.exp(alpha), alpha),
  draw: (random, alpha) => drawPoisson(random, Math.exp(alpha)),
};

/** The log probability of y failures before `phi` successes, from the log chance of each. */
export function logFailures(y: number, phi: number, logFailure: number, logSuccess: number): number {
  return y === 0 ? phi * logSuccess : phi * logSuccess + (y * logFailure - (logBeta(phi, y) + Math.log(y)));
}

/** The same, from the log odds of a failure. */
function logFailuresAtOdds(y: number, phi: number, logOdds: number): number {
  const shared = Math.log1p(Math.exp(-Math.abs(logOdds)));
  return logFailures(y, phi, Math.min(logOdds, 0) - shared, -Math.max(logOdds, 0) - shared);
}

/** Its derivative in `phi`, while the mean stays: the log odds are log(mean / phi). */
function dispersionSlope(y: number, phi: number, logOdds: number): number {
  return digammaDifference(phi, y) - log1pExp(logOdds) - logOddsSlope(y, phi, logOdds) / phi;
}

function logFailuresTail(upper: boolean, y: number, phi: number, logOdds: number): number {
  return logBetaTailAtOdds(upper, -logOdds, phi, y + 1);
}

export function drawNegativeBinomial(random: Random, alpha: number, beta: number): number {
  return drawPoisson(random, Math.exp(drawLogGamma(random, alpha)) / beta);
}

export const neg_binomial: Family = {
  discrete: true,
  domains: { y: COUNT, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": (y, alpha, beta) => logFailuresAtOdds(y, alpha, -Math.log(beta)) },
  slopes: {
    "y alpha beta": {
      alpha: (y, alpha, beta) => digammaDifference(alpha, y) - Math.log1p(1 / beta),
      beta: (y, alpha, beta) => (alpha / beta - y) / (1 + beta),
    },
  },
  logTail: (upper, y, alpha, beta) => logFailuresTail(upper, y, alpha, -Math.log(beta)),
  quantileSlopes: { beta: (y, alpha, beta) => -(y + alpha) / beta / (1 + beta) },
  draw: drawNegativeBinomial,
};

export const neg_binomial_2: Family = {
  discrete: true,
  domains: { y: COUNT, mu: POSITIVE, phi: POSITIVE },
  terms: { "y mu phi": (y, mu, phi) => logFailuresAtOdds(y, phi, Math.log(mu) - Math.log(phi)) },
  slopes: {
    "y mu phi": {
      mu: (y, mu, phi) => (y / mu - 1) * (phi / (mu + phi)),
      phi: (y, mu, phi) => digammaDifference(phi, y) - Math.log1p(mu / phi) + (mu - y) / (mu + phi),
    },
  },
  logTail: (upper, y, mu, phi) => logFailuresTail(upper, y, phi, Math.log(mu) - Math.log(phi)),
  quantileSlopes: { mu: (y, mu, phi) => (y + phi) / (mu + phi) },
  draw: (random, mu, phi) => drawPoisson(random, (Math.exp(drawLogGamma(random, phi)) / phi) * mu),
};

export const neg_binomial_2_log: Family = {
  discrete: true,
  domains: { y: COUNT, eta: FINITE, phi: POSITIVE },
  terms: { "y eta phi": (y, eta, phi) => logFailuresAtOdds(y, phi, eta - Math.log(phi)) },
  slopes: {
    "y eta phi": {
      eta: (y, eta, phi) => logOddsSlope(y, phi, eta - Math.log(phi)),
      phi: (y, eta, phi) => dispersionSlope(y, phi, eta - Math.log(phi)),
    },
  },
  logTail: (upper, y, eta, phi) => logFailuresTail(upper, y, phi, eta - Math.log(phi)),
  draw: (random, eta, phi) => drawPoisson(random, Math.exp(drawLogGamma(random, phi) + eta) / phi),
};

const SUMMED_TERMS = 4000;
/** A tail below this has under ten digits as the complement of the other. */
const LEAST_COMPLEMENT = 1e-6;

export const beta_neg_binomial: Family = {
  discrete: true,
  domains: { y: COUNT, r: POSITIVE, alpha: POSITIVE, beta: POSITIVE },
  terms: {
    "y r alpha beta": (y, r, alpha, beta) => logRisingFactorial(r, y) + logBetaRatio(y, y + r, beta, alpha),
    y: minusLogFactorial,
  },
  slopes: {
    "y r alpha beta": {
      r: (y, r, alpha, beta) => digammaDifference(r, y) - digammaDifference(alpha + r, beta + y),
      alpha: (y, r, alpha, beta) => digammaDifference(alpha, r) - digammaDifference(alpha + beta, y + r),
      beta: (y, r, alpha, beta) => digammaDifference(beta, y) - digammaDifference(alpha + beta, y + r),
    },
  },
  logTail(upper, y, r, alpha, beta) {
    // log Γ(k + r) − log k! as one function, since the two cancel far out.
    const logMass = (k: number): number =>
      logBeta(alpha + r, beta + k) - logBeta(alpha, beta) - (k === 0 ? 0 : logBeta(r, k) + Math.log(k));
    const logBelow = y < SUMMED_TERMS ? Math.min(0, logSum(logMass, -1, y)) : 0;
    if (logBelow < Math.log1p(-LEAST_COMPLEMENT)) return fromUpperTail(!upper, logBelow);
    // The terms fall as a power. Past the first many, the midpoint rule turns their sum into an integral over log k.
    const last = y + SUMMED_TERMS;
    const logRest = logAreaBeyond(logIntegral, (logK) => logMass(Math.exp(logK)) + logK, Math.log(last + 0.5), 1);
    return fromUpperTail(upper, Math.min(0, logAddExp(logSum(logMass, y, last), logRest)));
  },
  draw: (random, r, alpha, beta) =>
    drawPoisson(random, Math.exp(drawLogGamma(random, r) + drawLogGamma(random, beta) - drawLogGamma(random, alpha))),
};
