// Families of models on which a search for modes can lose much of the posterior, with their exact answers.

import digamma from "@stdlib/math-base-special-digamma";
import {
  bernoulli,
  defineModel,
  gamma,
  inverseGamma,
  logGamma,
  logSumExp,
  normal,
  normalCdf,
  poisson,
  uniform,
} from "../../shared/model/index.js";
import type { Problem } from "./problem.js";

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
export const filled = (dimension: number, value: number): number[] => Array.from({ length: dimension }, () => value);
const logNormal = (deviation: number, sd: number): number =>
  -0.5 * (deviation / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));

/** A normal density with the same sd in every coordinate, and its weight in a mixture. */
export interface Bump {
  weight: number;
  center: number[];
  sd: number;
}

/** The prior of every coordinate. */
export type CoordinatePrior = { lower: number; upper: number } | { mean: number; sd: number };

/** What one coordinate of a bump makes of the prior: its evidence, its posterior mean and its distribution function. */
function update(
  prior: CoordinatePrior,
  center: number,
  sd: number,
): { logEvidence: number; mean: number; cdf: (x: number) => number } {
  if ("mean" in prior) {
    const spread = Math.hypot(prior.sd, sd);
    const mean = prior.mean + (center - prior.mean) * (prior.sd / spread) ** 2;
    const cdf = (x: number): number => normalCdf((x - mean) / ((prior.sd * sd) / spread));
    return { logEvidence: logNormal(center - prior.mean, spread), mean, cdf };
  }
  const [low, high] = [(prior.lower - center) / sd, (prior.upper - center) / sd];
  const mass = normalCdf(high) - normalCdf(low);
  return {
    logEvidence: Math.log(mass / (prior.upper - prior.lower)),
    mean: center + (sd * (Math.exp(logNormal(low, 1)) - Math.exp(logNormal(high, 1)))) / mass,
    cdf: (x) => (normalCdf((x - center) / sd) - normalCdf(low)) / mass,
  };
}

/** The likelihood is a mixture of bumps. The quantity `inWindow` is whether x[0] lies in `window`. */
export function mixture(name: string, prior: CoordinatePrior, parts: Bump[], window: [number, number]): Problem {
  const dimension = parts[0].center.length;
  const updates = parts.map(({ center, sd }) => center.map((value) => update(prior, value, sd)));
  const logMasses = parts.map(({ weight }, k) => Math.log(weight) + total(updates[k].map((u) => u.logEvidence)));
  const logEvidence = logSumExp(logMasses);
  const average = (of: (k: number) => number): number =>
    total(logMasses.map((logMass, k) => Math.exp(logMass - logEvidence) * of(k)));
  const logPeaks = parts.map(({ weight, sd }) => Math.log(weight) + dimension * logNormal(0, sd));
  const terms = new Float64Array(parts.length);
  const each = "mean" in prior ? normal(prior.mean, prior.sd) : uniform(prior.lower, prior.upper);
  return {
    name,
    model: defineModel({
      prior: (draw) => ({ x: draw("x", each, dimension) }),
      logLikelihood({ x }) {
        for (let k = 0; k < parts.length; k++) {
          const { center, sd } = parts[k];
          let squares = 0;
          for (let j = 0; j < dimension; j++) squares += (x[j] - center[j]) ** 2;
          terms[k] = logPeaks[k] - squares / (2 * sd * sd);
        }
        return logSumExp(terms);
      },
      quantities: ({ x }) => ({ inWindow: window[0] < x[0] && x[0] < window[1] }),
    }),
    logEvidence,
    means: {
      inWindow: average((k) => updates[k][0].cdf(window[1]) - updates[k][0].cdf(window[0])),
      "x[0]": average((k) => updates[k][0].mean),
    },
  };
}

export const BOX = { lower: -10, upper: 10 };

/** Two bumps on the diagonal of [−10, 10]^d. `inWindow` is whether x[0] is above `cut`. */
export function twoOnDiagonal(
  name: string,
  dimension: number,
  first: { weight: number; at: number; sd: number },
  second: { at: number; sd: number },
  cut = 0,
): Problem {
  const parts = [
    { weight: first.weight, center: filled(dimension, first.at), sd: first.sd },
    { weight: 1 - first.weight, center: filled(dimension, second.at), sd: second.sd },
  ];
  return mixture(name, BOX, parts, [cut, BOX.upper]);
}

export function needle(dimension: number, weight = 0.7, sd = 0.1, otherSd = 0.5): Problem {
  return twoOnDiagonal(`needle in ${dimension} dimensions`, dimension, { weight, at: 5, sd }, { at: -5, sd: otherSd });
}

/** Bumps of different widths about one centre, under a standard normal prior. The window holds most of the last. */
export function spikeOnSlab(name: string, center: number[], layers: { weight: number; sd: number }[]): Problem {
  const reach = 2 * layers[layers.length - 1].sd;
  const parts = layers.map((layer) => ({ ...layer, center }));
  return mixture(name, { mean: 0, sd: 1 }, parts, [center[0] - reach, center[0] + reach]);
}

/** Each |x[k]| is observed with an error far below the observation, which makes 2^d modes. */
export function lostSigns(name: string, dimension: number, y: number, sd: number, priorMean = 0, priorSd = 1): Problem {
  const sides = [y, -y].map((center) => update({ mean: priorMean, sd: priorSd }, center, sd));
  const logEvidence = logSumExp(sides.map((side) => side.logEvidence));
  const [positive, negative] = sides.map((side) => Math.exp(side.logEvidence - logEvidence));
  const mean = positive * sides[0].mean + negative * sides[1].mean;
  return {
    name,
    model: defineModel({
      prior: (draw) => ({ x: draw("x", normal(priorMean, priorSd), dimension) }),
      logLikelihood({ x }) {
        let sum = 0;
        for (let k = 0; k < dimension; k++) sum += normal(Math.abs(x[k]), sd).logDensity(y);
        return sum;
      },
    }),
    logEvidence: dimension * logEvidence,
    means: Object.fromEntries(Array.from({ length: dimension }, (_, k) => [`x[${k}]`, mean])),
  };
}

/** The terms of the series below peak near the slope of (2 + p)^power at p = 1, which is 405 at a power of 5. */
const SERIES_TERMS = 2000;

/**
 * log E exp((2 + p)^power), where p is a product of cosines of uniform angles. The exponential is a power series in
 * p, whose coefficients follow from (exp g)′ = g′ exp g, and E cos^k is C(k, k/2) / 2^k for even k.
 */
function logEggBoxEvidence(dimension: number, power: number): number {
  const polynomial = [2 ** power];
  for (let j = 1; j <= power; j++) polynomial.push((polynomial[j - 1] * (power - j + 1)) / (2 * j));
  const series = [Math.exp(polynomial[0])];
  let evidence = series[0];
  let moment = 1;
  for (let k = 1; k <= SERIES_TERMS; k++) {
    series.push(total(polynomial.map((g, j) => (j === 0 || j > k ? 0 : j * g * series[k - j]))) / k);
    if (k % 2 === 1) continue;
    moment *= (k - 1) / k;
    evidence += series[k] * moment ** dimension;
  }
  return Math.log(evidence);
}

/** x ~ U(0, 2π·cells)^d and log L = (2 + Π cos(x[k] / 2))^power: about (cells + 1)^d / 2 peaks, for d ≥ 2. */
export function eggBox(name: string, dimension: number, cells: number, power = 5): Problem {
  return {
    name,
    model: defineModel({
      prior: (draw) => ({ x: draw("x", uniform(0, 2 * Math.PI * cells), dimension) }),
      logLikelihood({ x }) {
        let product = 1;
        for (let k = 0; k < dimension; k++) product *= Math.cos(x[k] / 2);
        return (2 + product) ** power;
      },
    }),
    logEvidence: logEggBoxEvidence(dimension, power),
    means: { "x[0]": Math.PI * cells, [`x[${dimension - 1}]`]: Math.PI * cells },
  };
}

export interface FlaggedEffects {
  /** One observation of z·b[k] for each effect b[k]. */
  y: number[];
  sd: number;
  priorSd: number;
  /** The prior probability of z = 1. */
  chance: number;
}

/** A flag z switches on effects with a vague prior. It is a parameter, or is summed out of the likelihood. */
export function flaggedEffects(name: string, effects: FlaggedEffects, flag: "drawn" | "summed out"): Problem {
  const { y, sd, priorSd, chance } = effects;
  const logOff = Math.log(1 - chance) + total(y.map((value) => logNormal(value, sd)));
  const logOn = Math.log(chance) + total(y.map((value) => logNormal(value, Math.hypot(priorSd, sd))));
  const logEvidence = logSumExp([logOff, logOn]);
  const on = Math.exp(logOn - logEvidence);
  const effect = on * y[0] * (priorSd / Math.hypot(priorSd, sd)) ** 2;
  const logLikelihoodAt = (z: number, b: ArrayLike<number>): number =>
    y.reduce((sum, value, k) => sum + normal(z * b[k], sd).logDensity(value), 0);
  const model =
    flag === "drawn"
      ? defineModel({
          prior: (draw) => ({ z: draw("z", bernoulli(chance)), b: draw("b", normal(0, priorSd), y.length) }),
          logLikelihood: ({ z, b }) => logLikelihoodAt(z, b),
        })
      : defineModel({
          prior: (draw) => ({ b: draw("b", normal(0, priorSd), y.length) }),
          logLikelihood: ({ b }) => logSumExp([logOff, Math.log(chance) + logLikelihoodAt(1, b)]),
        });
  return { name, model, logEvidence, means: { "b[0]": effect, ...(flag === "drawn" && { z: on }) } };
}

/** If z, each y has variance v ~ inverseGamma(shape, scale), and otherwise 1. Half of a vague v lies above 1e300. */
export function flaggedVariance(name: string, y: number[], shape: number, scale: number, chance = 0.5): Problem {
  const half = y.length / 2;
  const logOff = Math.log(1 - chance) + total(y.map((value) => logNormal(value, 1)));
  const logOn =
    Math.log(chance) +
    (shape * Math.log(scale) - logGamma(shape) - half * Math.log(2 * Math.PI)) +
    (logGamma(shape + half) - (shape + half) * Math.log(scale + total(y.map((value) => value ** 2 / 2))));
  const logEvidence = logSumExp([logOff, logOn]);
  return {
    name,
    model: defineModel({
      prior: (draw) => ({ z: draw("z", bernoulli(chance)), v: draw("v", inverseGamma(shape, scale)) }),
      logLikelihood: ({ z, v }) => y.reduce((sum, value) => sum + normal(0, z ? Math.sqrt(v) : 1).logDensity(value), 0),
    }),
    logEvidence,
    means: { z: Math.exp(logOn - logEvidence) },
  };
}

export interface LostModeProblem extends Problem {
  /** A parameter whose values no double can hold: a warning that names it is as good as the right means. */
  beyondDoubles?: string;
}

/** A Poisson count of 0 over an exposure, at a rate r ~ gamma(shape, rate). The mean of log r is about −1 / shape. */
export function nothingCounted(name: string, shape: number, rate: number, exposure = 1): LostModeProblem {
  return {
    name,
    model: defineModel({
      prior: (draw) => ({ r: draw("r", gamma(shape, rate)) }),
      logLikelihood: ({ r }) => poisson(r * exposure).logDensity(0),
      quantities: ({ r }) => ({ logR: Math.log(r) }),
    }),
    logEvidence: shape * Math.log(rate / (rate + exposure)),
    means: { logR: digamma(shape) - Math.log(rate + exposure) },
    beyondDoubles: "r",
  };
}
