// Distributions on an interval.
import { digammaDifference } from "../../math/digamma.js";
import { inverseLogit, timesLog } from "../../math/log-scale.js";
import type { Random } from "../../math/random.js";
import { logBeta, logGammaPeak } from "../../math/special.js";
import { logBetaTail } from "../../math/tails.js";
import { ANY, type Family, FINITE, POSITIVE, PROBABILITY } from "./family.js";
import { drawLogGamma } from "./gamma.js";
import { reject } from "./rejection.js";

function width(alpha: number, beta: number): number {
  return beta > alpha ? beta - alpha : reject(`uniform: the upper bound ${beta} must be above ${alpha}`, beta < alpha);
}

export const uniform: Family = {
  domains: { y: ANY, alpha: FINITE, beta: FINITE },
  terms: {
    "y alpha beta": (y, alpha, beta) => (y < alpha || y > beta ? -Infinity : 0),
    "alpha beta": (alpha, beta) => -Math.log(width(alpha, beta)),
  },
  slopes: { "alpha beta": { alpha: (alpha, beta) => 1 / (beta - alpha), beta: (alpha, beta) => 1 / (alpha - beta) } },
  logTail: (upper, y, alpha, beta) =>
    Math.log(Math.min(1, Math.max(0, upper ? beta - y : y - alpha) / width(alpha, beta))),
  quantileSlopes: {
    alpha: (y, alpha, beta) => (beta - y) / (beta - alpha),
    beta: (y, alpha, beta) => (y - alpha) / (beta - alpha),
  },
  draw: (random, alpha, beta) => alpha + width(alpha, beta) * random.uniform(),
};

/** What the density needs of the latest shapes, which seldom change from one row to the next. */
const last = { a: Number.NaN, b: Number.NaN, logMean: Number.NaN, logRest: Number.NaN, logPeak: Number.NaN };

/** The log density of logit x where x is beta(a, b), from log x and log(1 − x), written about its peak. */
export function logLogitBeta(a: number, b: number, logX: number, logRest: number): number {
  if (a !== last.a || b !== last.b) {
    last.a = a;
    last.b = b;
    last.logMean = -Math.log1p(b / a);
    last.logRest = -Math.log1p(a / b);
    last.logPeak = logGammaPeak(a) + logGammaPeak(b) - logGammaPeak(a + b);
  }
  return last.logPeak + Math.min(0, a * (logX - last.logMean) + b * (logRest - last.logRest));
}

/** For 0 < y < 1. */
export function logBetaInside(y: number, a: number, b: number): number {
  const logY = Math.log(y);
  const logRest = Math.log1p(-y);
  return logLogitBeta(a, b, logY, logRest) - logY - logRest;
}

function logBetaDensity(y: number, a: number, b: number): number {
  return y === 0 || y === 1 ? timesLog(a - 1, y) + timesLog(b - 1, 1 - y) - logBeta(a, b) : logBetaInside(y, a, b);
}

const lastMeans = { a: Number.NaN, b: Number.NaN, ofLog: Number.NaN, ofLogRest: Number.NaN };

/** The means of log y and of log(1 − y). */
function meanLogs(a: number, b: number): typeof lastMeans {
  if (a !== lastMeans.a || b !== lastMeans.b) {
    lastMeans.a = a;
    lastMeans.b = b;
    lastMeans.ofLog = -digammaDifference(a, b);
    lastMeans.ofLogRest = -digammaDifference(b, a);
  }
  return lastMeans;
}

function slopeInY(y: number, a: number, b: number): number {
  return (a === 1 ? 0 : (a - 1) / y) - (b === 1 ? 0 : (b - 1) / (1 - y));
}

function slopeInA(y: number, a: number, b: number): number {
  return Math.log(y) - meanLogs(a, b).ofLog;
}

function slopeInB(y: number, a: number, b: number): number {
  return Math.log1p(-y) - meanLogs(a, b).ofLogRest;
}

export function drawLogitBeta(random: Random, a: number, b: number): number {
  return drawLogGamma(random, a) - drawLogGamma(random, b);
}

export function drawBeta(random: Random, a: number, b: number): number {
  return inverseLogit(drawLogitBeta(random, a, b));
}

export const beta: Family = {
  domains: { y: PROBABILITY, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": logBetaDensity },
  slopes: { "y alpha beta": { y: slopeInY, alpha: slopeInA, beta: slopeInB } },
  logTail: (upper, y, a, b) => logBetaTail(upper, y, 1 - y, a, b),
  draw: drawBeta,
};

export const beta_proportion: Family = {
  domains: {
    y: PROBABILITY,
    mu: { min: Number.MIN_VALUE, max: 1 - 2 ** -53, text: "between 0 and 1" },
    kappa: POSITIVE,
  },
  terms: { "y mu kappa": (y, mu, kappa) => logBetaDensity(y, mu * kappa, (1 - mu) * kappa) },
  slopes: {
    "y mu kappa": {
      y: (y, mu, kappa) => slopeInY(y, mu * kappa, (1 - mu) * kappa),
      mu: (y, mu, kappa) =>
        kappa * (slopeInA(y, mu * kappa, (1 - mu) * kappa) - slopeInB(y, mu * kappa, (1 - mu) * kappa)),
      kappa: (y, mu, kappa) =>
        mu * slopeInA(y, mu * kappa, (1 - mu) * kappa) + (1 - mu) * slopeInB(y, mu * kappa, (1 - mu) * kappa),
    },
  },
  logTail: (upper, y, mu, kappa) => logBetaTail(upper, y, 1 - y, mu * kappa, (1 - mu) * kappa),
  draw: (random, mu, kappa) => drawBeta(random, mu * kappa, (1 - mu) * kappa),
};
