// Distributions of a count that has an upper bound.
import { digammaDifference } from "../../math/digamma.js";
import { inverseLogit, logAddExp, timesLog } from "../../math/log-scale.js";
import type { Random } from "../../math/random.js";
import { log1pExp, logBeta, logFactorial, logRisingFactorial } from "../../math/special.js";
import { logBetaTail, logBetaTailAtOdds } from "../../math/tails.js";
import { drawBeta } from "./bounded.js";
import { drawBinomial } from "./count-draws.js";
import { ANY, type ArgumentRange, COUNT, type Family, FINITE, POSITIVE, PROBABILITY } from "./family.js";
import { reject } from "./rejection.js";

const BINARY: ArgumentRange = { min: 0, max: 1, text: "0 or 1" };
/** From this many trials on, the three log factorials of a binomial coefficient cancel too many digits. */
const MANY_TRIALS = 1e6;

export function logComplement(chance: number): number {
  return Math.log1p(-chance);
}

export function drawBernoulli(random: Random, theta: number): number {
  return random.uniform() < theta ? 1 : 0;
}

export const bernoulli: Family = {
  discrete: true,
  domains: { y: BINARY, theta: PROBABILITY },
  terms: { "y theta": (y, theta) => (y === 1 ? Math.log(theta) : logComplement(theta)) },
  slopes: { "y theta": { theta: (y, theta) => 1 / (theta + (y - 1)) } },
  logTail: (upper, _y, theta) => (upper ? Math.log(theta) : logComplement(theta)),
  quantileSlopes: { theta: (y, theta) => (y === 0 ? 1 / (1 - theta) : 0) },
  draw: drawBernoulli,
};

export const bernoulli_logit: Family = {
  discrete: true,
  domains: { y: BINARY, alpha: ANY },
  terms: { "y alpha": (y, alpha) => -log1pExp((1 - 2 * y) * alpha) },
  slopes: { "y alpha": { alpha: (y, alpha) => (2 * y - 1) * inverseLogit((1 - 2 * y) * alpha) } },
  logTail: (upper, _y, alpha) => -log1pExp(upper ? -alpha : alpha),
  draw: (random, alpha) => drawBernoulli(random, inverseLogit(alpha)),
};

function logChooseAmongMany(y: number, trials: number): number {
  return y === 0 || y === trials ? 0 : -logBeta(trials - y + 1, y + 1) - Math.log1p(trials);
}

/** The log binomial coefficient, for 0 ≤ y ≤ trials. */
export function logChoose(y: number, trials: number): number {
  if (trials >= MANY_TRIALS) return logChooseAmongMany(y, trials);
  return logFactorial(trials) - logFactorial(y) - logFactorial(trials - y);
}

function logWays(y: number, trials: number): number {
  return y > trials ? reject(`there are ${y} successes in ${trials} trials`) : logChoose(y, trials);
}

export const binomial: Family = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, theta: PROBABILITY },
  terms: {
    "y N": logWays,
    "y N theta": (y, n, theta) => timesLog(y, theta) + (y < n ? (n - y) * logComplement(theta) : 0),
  },
  slopes: { "y N theta": { theta: (y, n, theta) => (y > 0 ? y / theta : 0) - (y < n ? (n - y) / (1 - theta) : 0) } },
  logTail: (upper, y, n, theta) =>
    y >= n ? Math.log(Number(!upper)) : logBetaTail(upper, 1 - theta, theta, n - y, y + 1),
  quantileSlopes: { theta: (y, n, theta) => (y < n ? (n - y) / (1 - theta) : 0) },
  draw: drawBinomial,
};

/** The derivative of y log p + failures · log(1 − p) in the log odds of p. It keeps its digits in both tails. */
export function logOddsSlope(y: number, failures: number, logOdds: number): number {
  const odds = Math.exp(-Math.abs(logOdds));
  return (logOdds > 0 ? y * odds - failures : y - failures * odds) / (1 + odds);
}

export const binomial_logit: Family = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, alpha: FINITE },
  terms: {
    "y N": logWays,
    "y N alpha": (y, n, alpha) => (alpha > 0 ? y - n : y) * alpha - n * Math.log1p(Math.exp(-Math.abs(alpha))),
  },
  slopes: { "y N alpha": { alpha: (y, n, alpha) => logOddsSlope(y, n - y, alpha) } },
  logTail: (upper, y, n, alpha) => (y >= n ? Math.log(Number(!upper)) : logBetaTailAtOdds(upper, -alpha, n - y, y + 1)),
  draw: (random, n, alpha) => drawBinomial(random, n, inverseLogit(alpha)),
};

/** log B(α + y, β + n − y) − log B(α, β), in rising factorials, which stay accurate at huge α and β. */
export function logBetaRatio(y: number, n: number, alpha: number, beta: number): number {
  return logRisingFactorial(alpha, y) + logRisingFactorial(beta, n - y) - logRisingFactorial(alpha + beta, n);
}

/** A tail of a count from `least` to `most`, term by term. */
function summedTail(upper: boolean, y: number, least: number, most: number, logMass: (k: number) => number): number {
  let total = -Infinity;
  for (let k = upper ? Math.max(y + 1, least) : least; k <= (upper ? most : Math.min(y, most)); k++) {
    total = logAddExp(total, logMass(k));
  }
  return Math.min(0, total);
}

export const beta_binomial: Family = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y N": logWays, "y N alpha beta": logBetaRatio },
  slopes: {
    "y N alpha beta": {
      alpha: (y, n, alpha, beta) => digammaDifference(alpha, y) - digammaDifference(alpha + beta, n),
      beta: (y, n, alpha, beta) => digammaDifference(beta, n - y) - digammaDifference(alpha + beta, n),
    },
  },
  logTail: (upper, y, n, alpha, beta) =>
    summedTail(upper, y, 0, n, (k) => logWays(k, n) + logBetaRatio(k, n, alpha, beta)),
  draw: (random, n, alpha, beta) => drawBinomial(random, n, drawBeta(random, alpha, beta)),
};

function logHypergeometric(y: number, n: number, a: number, b: number): number {
  return y > n ? -Infinity : logWays(y, a) + logWays(n - y, b) - logWays(n, a + b);
}

export const hypergeometric: Family = {
  discrete: true,
  domains: { y: COUNT, N: COUNT, a: COUNT, b: COUNT },
  terms: { "y N a b": logHypergeometric },
  slopes: {},
  logTail: (upper, y, n, a, b) =>
    summedTail(upper, y, Math.max(0, n - b), Math.min(n, a), (k) => logHypergeometric(k, n, a, b)),
  draw(random, n, a, b) {
    let successes = 0;
    for (let k = 0; k < n; k++) if (random.integer(a + b - k) < a - successes) successes++;
    return successes;
  },
};

export function drawFromRange(random: Random, lower: number, upper: number): number {
  return lower + random.integer(upper - lower + 1);
}

export const discrete_range: Family = {
  discrete: true,
  domains: { y: ANY, l: FINITE, u: FINITE },
  terms: { "y l u": (y, l, u) => (y < l || y > u ? -Infinity : -Math.log(u - l + 1)) },
  slopes: {},
  logTail: (upper, y, l, u) => Math.log(Math.min(1, Math.max(0, upper ? u - y : y - l + 1) / (u - l + 1))),
  draw: drawFromRange,
};
