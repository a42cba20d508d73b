// The gamma distribution, its inverse and their special cases.
import { logGammaPeakSlope } from "../../math/digamma.js";
import type { Random } from "../../math/random.js";
import { logGammaPeak } from "../../math/special.js";
import { fromUpperTail, logGammaTail } from "../../math/tails.js";
import { type Family, inverse, minusInverse, minusLog, NON_NEGATIVE, POSITIVE } from "./family.js";

/**
 * The log density of log t, less `logGammaPeak(shape)`, where t is gamma with mean 1. The usual terms cancel at a huge
 * shape, and their rounding would make false modes.
 */
export function unitGammaKernel(shape: number, logT: number, t: number): number {
  return -shape * Math.max(0, t - 1 - logT);
}

function kernelAt(shape: number, t: number): number {
  return t < Infinity ? unitGammaKernel(shape, Math.log(t), t) : -Infinity;
}

/** The gamma log density without `logGammaPeak(alpha)` and `minusLogPositive(y)`. */
function gammaRest(y: number, alpha: number, beta: number): number {
  if (y > 0) return kernelAt(alpha, (y * beta) / alpha);
  return alpha === 1 ? Math.log(beta) + 1 : (1 - alpha) * Infinity;
}

function gammaRestSlope(y: number, alpha: number, beta: number): number {
  return y > 0 ? alpha / y - beta : -beta;
}

/** −log y, leaving y = 0 to another term. */
export function minusLogPositive(y: number): number {
  return y > 0 ? -Math.log(y) : 0;
}

export function minusInversePositive(y: number): number {
  return y > 0 ? -1 / y : 0;
}

function halfShapePeak(nu: number): number {
  return logGammaPeak(nu / 2);
}

function halfShapePeakSlope(nu: number): number {
  return 0.5 * logGammaPeakSlope(nu / 2);
}

/** `random.logOfGamma`, whose rejection loop would not end at an infinite shape. */
export function drawLogGamma(random: Random, shape: number): number {
  return shape === Infinity ? shape : random.logOfGamma(shape);
}

export function exponentialKernel(y: number, beta: number): number {
  return -beta * y;
}

export function drawExponential(random: Random, beta: number): number {
  return random.exponential() / beta;
}

export const exponential: Family = {
  domains: { y: NON_NEGATIVE, beta: POSITIVE },
  terms: { "y beta": exponentialKernel, beta: Math.log },
  slopes: { "y beta": { y: (_y, beta) => -beta, beta: (y) => -y }, beta: { beta: inverse } },
  logTail: (upper, y, beta) => fromUpperTail(upper, -beta * y),
  quantileSlopes: { beta: (y, beta) => -y / beta },
  draw: drawExponential,
};

export const gamma: Family = {
  domains: { y: NON_NEGATIVE, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": gammaRest, alpha: logGammaPeak, y: minusLogPositive },
  slopes: {
    "y alpha beta": {
      y: gammaRestSlope,
      alpha: (y, alpha, beta) => Math.log((y * beta) / alpha),
      beta: (y, alpha, beta) => alpha / beta - y,
    },
    alpha: { alpha: logGammaPeakSlope },
    y: { y: minusInversePositive },
  },
  logTail: (upper, y, alpha, beta) => logGammaTail(upper, alpha, beta * y),
  quantileSlopes: { beta: (y, _alpha, beta) => -y / beta },
  draw: (random, alpha, beta) => random.gamma(alpha) / beta,
};

export const chi_square: Family = {
  domains: { y: NON_NEGATIVE, nu: POSITIVE },
  terms: { "y nu": (y, nu) => gammaRest(y, nu / 2, 0.5), nu: halfShapePeak, y: minusLogPositive },
  slopes: {
    "y nu": { y: (y, nu) => gammaRestSlope(y, nu / 2, 0.5), nu: (y, nu) => 0.5 * Math.log(y / nu) },
    nu: { nu: halfShapePeakSlope },
    y: { y: minusInversePositive },
  },
  logTail: (upper, y, nu) => logGammaTail(upper, nu / 2, y / 2),
  draw: (random, nu) => 2 * random.gamma(nu / 2),
};

export const inv_gamma: Family = {
  domains: { y: POSITIVE, alpha: POSITIVE, beta: POSITIVE },
  terms: { "y alpha beta": (y, alpha, beta) => kernelAt(alpha, beta / y / alpha), alpha: logGammaPeak, y: minusLog },
  slopes: {
    "y alpha beta": {
      y: (y, alpha, beta) => (beta / y - alpha) / y,
      alpha: (y, alpha, beta) => Math.log(beta / y / alpha),
      beta: (y, alpha, beta) => alpha / beta - 1 / y,
    },
    alpha: { alpha: logGammaPeakSlope },
    y: { y: minusInverse },
  },
  logTail: (upper, y, alpha, beta) => logGammaTail(!upper, alpha, beta / y),
  quantileSlopes: { beta: (y, _alpha, beta) => y / beta },
  draw: (random, alpha, beta) => beta / random.gamma(alpha),
};

export const inv_chi_square: Family = {
  domains: { y: POSITIVE, nu: POSITIVE },
  terms: { "y nu": (y, nu) => kernelAt(nu / 2, 1 / y / nu), nu: halfShapePeak, y: minusLog },
  slopes: {
    "y nu": { y: (y, nu) => (0.5 * (1 / y - nu)) / y, nu: (y, nu) => 0.5 * Math.log(1 / y / nu) },
    nu: { nu: halfShapePeakSlope },
    y: { y: minusInverse },
  },
  logTail: (upper, y, nu) => logGammaTail(!upper, nu / 2, 0.5 / y),
  draw: (random, nu) => 0.5 / random.gamma(nu / 2),
};

export const scaled_inv_chi_square: Family = {
  domains: { y: POSITIVE, nu: POSITIVE, s: POSITIVE },
  terms: { "y nu s": (y, nu, s) => kernelAt(nu / 2, (s * s) / y), nu: halfShapePeak, y: minusLog },
  slopes: {
    "y nu s": {
      y: (y, nu, s) => (0.5 * nu * ((s * s) / y - 1)) / y,
      nu: (y, _nu, s) => kernelAt(0.5, (s * s) / y),
      s: (y, nu, s) => (nu * (1 - (s * s) / y)) / s,
    },
    nu: { nu: halfShapePeakSlope },
    y: { y: minusInverse },
  },
  logTail: (upper, y, nu, s) => logGammaTail(!upper, nu / 2, (0.5 * nu * s * s) / y),
  quantileSlopes: { s: (y, _nu, s) => (2 * y) / s },
  draw: (random, nu, s) => (0.5 * nu * s * s) / random.gamma(nu / 2),
};
