import type { Random } from "../../../../shared/math/random.js";
import { log1pExp, logBeta, logFactorial } from "../../../../shared/math/special.js";
import * as counts from "../../../../shared/model/distributions/counts.js";
import { reject } from "../core/frame.js";
import { inv_logit, lchoose, log_rising_factorial, log_sum_exp } from "../library/scalar.js";
import { drawBeta } from "./bounded.js";
import { logBetaTail, logGammaTail } from "./tails.js";
import {
  ANY,
  type ArgumentRange,
  FINITE,
  NON_NEGATIVE,
  POSITIVE,
  PROBABILITY,
  timesLog,
  type Univariate,
} from "./univariate.js";

const BINARY: ArgumentRange = { min: 0, max: 1, text: "0 or 1" };
const COUNT: ArgumentRange = { min: 0, max: Infinity, text: "at least 0" };

export const bernoulli: Univariate = {
  discrete: true,
  domains: { y: BINARY, theta: PROBABILITY },
  terms: { "y theta": (y, theta) => (y === 1 ? Math.log(theta) : Math.log1p(-theta)) },
  logTail: (upper, _y, theta) => (upper ? Math.log(theta) : Math.log1p(-theta)),
  draw: (random, theta) => Number(random.uniform() < theta),
};

export const bernoulli_logit: Univariate = {
  discrete: true,
  domains: { y: BINARY, alpha: ANY },
  terms: { "y alpha": (y, alpha) => -log1pExp((1 - 2 * y) * alpha) },
  draw: (random, alpha) => Number(random.uniform() < inv_logit(alpha)),
};

function logWays(y: number, trials: number): number {
  if (y > trials) reject(`there are ${y} successes in ${trials} trials`);
  return trials < 1e6 ? logFactorial(trials) - logFactorial(y) - logFactorial(trials - y) : lchoose(trials, y);
}

export const binomial: Univariate = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, theta: PROBABILITY },
  terms: {
    "y N": logWays,
    "y N theta": (y, n, theta) => timesLog(y, theta) + (y < n ? (n - y) * Math.log1p(-theta) : 0),
  },
  logTail: (upper, y, n, theta) =>
    y >= n ? Math.log(Number(!upper)) : logBetaTail(upper, 1 - theta, theta, n - y, y + 1),
  draw: (random, n, theta) => counts.binomial(n, theta).sample(random),
};

export const binomial_logit: Univariate = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, alpha: FINITE },
  terms: {
    "y N": logWays,
    "y N alpha": (y, n, alpha) => (alpha > 0 ? y - n : y) * alpha - n * log1pExp(-Math.abs(alpha)),
  },
};

/** log B(α + y, β + n − y) − log B(α, β), in rising factorials, which stay accurate at huge α and β. */
function logBetaRatio(y: number, n: number, alpha: number, beta: number): number {
  return log_rising_factorial(alpha, y) + log_rising_factorial(beta, n - y) - log_rising_factorial(alpha + beta, n);
}

export const beta_binomial: Univariate = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y N": logWays, "y N alpha beta": logBetaRatio },
  logTail(upper, y, n, alpha, beta) {
    let total = -Infinity;
    for (let k = upper ? y + 1 : 0; k <= (upper ? n : Math.min(y, n)); k++) {
      total = log_sum_exp(total, logWays(k, n) + logBetaRatio(k, n, alpha, beta));
    }
    return Math.min(0, total);
  },
  draw: (random, n, alpha, beta) => counts.binomial(n, drawBeta(random, alpha, beta)).sample(random),
};

export const hypergeometric: Univariate = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, a: COUNT, b: COUNT },
  terms: { "y N a b": (y, n, a, b) => (y > n ? -Infinity : logWays(y, a) + logWays(n - y, b) - logWays(n, a + b)) },
  draw(random, n, a, b) {
    let successes = 0;
    for (let k = 0; k < n; k++) if (random.integer(a + b - k) < a - successes) successes++;
    return successes;
  },
};

export const discrete_range: Univariate = {
  discrete: true,
  domains: { y: ANY, l: FINITE, u: FINITE },
  terms: { "y l u": (y, l, u) => (y < l || y > u ? -Infinity : -Math.log(u - l + 1)) },
  logTail: (upper, y, l, u) => Math.log(Math.min(1, Math.max(0, upper ? u - y : y - l + 1) / (u - l + 1))),
  draw: (random, l, u) => l + random.integer(u - l + 1),
};

function minusLogFactorial(y: number): number {
  return -logFactorial(y);
}

function drawPoisson(random: Random, rate: number): number {
  return counts.poisson(rate).sample(random);
}

export const poisson: Univariate = {
  discrete: true,
  domains: { y: COUNT, lambda: NON_NEGATIVE },
  terms: { "y lambda": (y, lambda) => timesLog(y, lambda) - lambda, y: minusLogFactorial },
  logTail: (upper, y, lambda) => logGammaTail(!upper, y + 1, lambda),
  draw: drawPoisson,
};

export const poisson_log: Univariate = {
  discrete: true,
  domains: { y: COUNT, alpha: { min: -Infinity, max: 1e290, text: "below infinity" } },
  terms: { "y alpha": (y, alpha) => (y === 0 ? 0 : y * alpha) - Math.exp(alpha), y: minusLogFactorial },
  draw: (random, alpha) => drawPoisson(random, Math.exp(alpha)),
};

/** The log probability of y failures before `phi` successes, where a failure has the given log odds. */
function logFailures(y: number, phi: number, logOdds: number): number {
  const shared = log1pExp(-Math.abs(logOdds));
  const logChances = (logOdds > 0 ? -phi : y) * logOdds - (phi + y) * shared;
  return y === 0 ? logChances : logChances - logBeta(phi, y) - Math.log(y);
}

function logFailuresTail(upper: boolean, y: number, phi: number, odds: number): number {
  return logBetaTail(upper, 1 / (1 + odds), 1 / (1 + 1 / odds), phi, y + 1);
}

export const neg_binomial: Univariate = {
  discrete: true,
  domains: { y: COUNT, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": (y, alpha, beta) => logFailures(y, alpha, -Math.log(beta)) },
  logTail: (upper, y, alpha, beta) => logFailuresTail(upper, y, alpha, 1 / beta),
  draw: (random, alpha, beta) => drawPoisson(random, random.gamma(alpha) / beta),
};

export const neg_binomial_2: Univariate = {
  discrete: true,
  domains: { y: COUNT, mu: POSITIVE, phi: POSITIVE },
  terms: { "y mu phi": (y, mu, phi) => logFailures(y, phi, Math.log(mu) - Math.log(phi)) },
  logTail: (upper, y, mu, phi) => logFailuresTail(upper, y, phi, mu / phi),
  draw: (random, mu, phi) => drawPoisson(random, (random.gamma(phi) / phi) * mu),
};

export const neg_binomial_2_log: Univariate = {
  discrete: true,
  domains: { y: COUNT, eta: FINITE, phi: POSITIVE },
  terms: { "y eta phi": (y, eta, phi) => logFailures(y, phi, eta - Math.log(phi)) },
  draw: (random, eta, phi) => drawPoisson(random, Math.exp(random.logOfGamma(phi) + eta) / phi),
};

export const beta_neg_binomial: Univariate = {
  discrete: true,
  domains: { y: COUNT, r: POSITIVE, alpha: POSITIVE, beta: POSITIVE },
  terms: {
    "y r alpha beta": (y, r, alpha, beta) => log_rising_factorial(r, y) + logBetaRatio(y, y + r, beta, alpha),
    y: minusLogFactorial,
  },
  draw: (random, r, alpha, beta) => drawPoisson(random, (random.gamma(r) * random.gamma(beta)) / random.gamma(alpha)),
};
