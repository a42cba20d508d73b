// How the sampler's coordinates stand for random nodes. As in Stan, a real one ranges over the whole line.
import type { Coordinate } from "../../../shared/model/target.js";
import { apply, choose, exp, log, minus, negate, over, plus, provided, sum, times } from "../terms/arithmetic.js";
import {
  densityTerms,
  fixedSupportOf,
  isDiscrete,
  isTruncated,
  type Law,
  law,
  logDensity,
  logMass,
  supportOf,
} from "../terms/laws.js";
import { freshNode, type Term } from "../terms/term.js";

export interface Chart {
  /** The node's value at a coordinate u. */
  value(u: Term): Term;
  /** The terms of the log density of u. */
  logPrior(u: Term): Term[];
  /** A draw of u. */
  draw(): Term;
  isLogit?: true;
}

/** Stands in for an improper prior, on the coordinate's scale. The likelihood makes up for it. */
const STAND_IN_SCALE = 10;

/** The families whose coordinate is centred on their last parameter but one. */
const LOCATED = /^((log)?normal|student_t|logistic|double_exponential)$/;
const MILD_RADIUS = 1;

export function drawOf({ family, params, lower, upper }: Law): Term {
  return freshNode(`draw:${family}`, [lower, upper, ...params]);
}

const logGammaDraw = (shape: Term): Term => freshNode("draw:log_gamma", [shape]);
const logLogistic = (u: Term): Term => apply("logistic_lpdf", u, 0, 1);
const isPositive = (x: Term): Term => provided(apply("logical_gt", x, 0));

/**
 * The laws whose density and draws are written on the coordinate's own scale. Half of dgamma(0.001, 0.001) lies below the
 * smallest double, and is not lost this way.
 */
const DIRECT: Record<string, (...params: Term[]) => Chart> = {
  gamma: (shape, rate) => ({
    value: exp,
    logPrior(u) {
      const constant = sum([times(shape, log(rate)), negate(apply("lgamma", shape)), isPositive(shape)]);
      return [plus(constant, minus(times(shape, u), times(rate, exp(u))))];
    },
    draw: () => minus(logGammaDraw(shape), log(rate)),
  }),
  beta: (a, b) => ({
    value: (u) => apply("inv_logit", u),
    logPrior(u) {
      const constant = sum([negate(apply("lbeta", a, b)), isPositive(a), isPositive(b)]);
      return [sum([constant, times(a, apply("log_inv_logit", u)), times(b, apply("log1m_inv_logit", u))])];
    },
    draw: () => minus(logGammaDraw(a), logGammaDraw(b)),
    isLogit: true,
  }),
  lognormal: (mu, sigma) => ({
    value: exp,
    logPrior: (u) => [logDensity(law("normal", mu, sigma), u)],
    draw: () => drawOf(law("normal", mu, sigma)),
  }),
};

interface Transform extends Pick<Chart, "value" | "isLogit"> {
  logJacobian(u: Term): Term;
  free(value: Term): Term;
}

function transformOnto(lower: Term, upper: Term): Transform {
  const same = (u: Term): Term => u;
  if (lower === -Infinity && upper === Infinity) return { value: same, logJacobian: () => 0, free: same };
  if (upper === Infinity)
    return { value: (u) => plus(lower, exp(u)), logJacobian: same, free: (y) => log(minus(y, lower)) };
  if (lower === -Infinity)
    return { value: (u) => minus(upper, exp(u)), logJacobian: same, free: (y) => log(minus(upper, y)) };
  const width = minus(upper, lower);
  return {
    value: (u) => plus(lower, times(width, apply("inv_logit", u))),
    logJacobian: (u) => plus(log(width), logLogistic(u)),
    free: (y) => log(over(minus(y, lower), minus(upper, y))),
    isLogit: true,
  };
}

export function isImproper({ family, lower, upper }: Law): boolean {
  return family === "flat" && (lower === -Infinity || upper === Infinity);
}

/** What the likelihood must add for a node whose prior is a stand-in. */
export function standInCorrection(each: Law, u: Term): Term {
  return minus(transformOnto(each.lower, each.upper).logJacobian(u), chartOf(each).logPrior(u)[0]);
}

export function chartOf(each: Law): Chart {
  if (isDiscrete(each)) return { value: (u) => u, logPrior: (u) => densityTerms(each, u), draw: () => drawOf(each) };
  if (Object.hasOwn(DIRECT, each.family) && !isTruncated(each)) return DIRECT[each.family](...each.params);
  const [lower, upper] = supportOf(each);
  const { value, logJacobian, free, isLogit } = transformOnto(lower, upper);
  if (isImproper(each)) {
    const standIn = law("cauchy", 0, STAND_IN_SCALE);
    return { value, logPrior: (u) => [logDensity(standIn, u)], draw: () => drawOf(standIn) };
  }
  if (each.family === "uniform" || each.family === "flat") {
    const logPrior = (u: Term): Term[] => [logLogistic(u), isPositive(minus(upper, lower))];
    return { value, logPrior, draw: () => drawOf(law("logistic", 0, 1)), isLogit };
  }
  const logPrior = (u: Term): Term[] => [logDensity(each, value(u)), logJacobian(u), negate(logMass(each))];
  return { value, logPrior, draw: () => free(drawOf(each)), isLogit };
}

/** A draw of a node's coordinate or, if two draws lie far apart, a point near the law's location or near 0. */
export function mildDrawOf(each: Law): Term {
  const chart = chartOf(each);
  const u = chart.draw();
  if (isDiscrete(each)) return u;
  const location = LOCATED.test(each.family) && !isTruncated(each) ? each.params.at(-2) : 0;
  const isNarrow = apply("logical_lt", apply("abs", minus(u, chart.draw())), 2 * MILD_RADIUS);
  return choose(isNarrow, u, plus(location as Term, drawOf(law("uniform", -MILD_RADIUS, MILD_RADIUS))));
}

export function coordinateOf(name: string, each: Law): Coordinate {
  if (!isDiscrete(each)) return { name, kind: "real", ...(chartOf(each).isLogit && { isLogit: true }) };
  const [lower, upper] = fixedSupportOf(each);
  return { name, kind: "integer", lower, upper };
}
