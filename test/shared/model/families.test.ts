import { describe, expect, it } from "vitest";
import {
  logDensity,
  logTail,
  logTailSlope,
  truncation,
  truncationSlope,
} from "../../../shared/model/families/areas.js";
import { COUNT, type Family } from "../../../shared/model/families/family.js";
import * as families from "../../../shared/model/families/table.js";
import { derivative, expectSlope } from "../../support/differences.js";

const table = { ...families };

const REALS = [-2.3, 0.4, 6.1];
const POSITIVES = [0.07, 1.3, 6.1];
const SHARES = [0.03, 0.4, 0.9];

/** For each family, variates in ascending order, then sets of parameters. */
const CASES: Record<keyof typeof table, number[][]> = {
  std_normal: [REALS, []],
  normal: [REALS, [1.5, 2], [-0.2, 0.3]],
  student_t: [REALS, [3.5, 1, 2], [40, -0.2, 0.7]],
  cauchy: [REALS, [1, 2], [-0.2, 0.3]],
  double_exponential: [REALS, [1, 2]],
  logistic: [REALS, [1, 2], [-0.2, 0.3]],
  skew_double_exponential: [REALS, [1, 2, 0.3]],
  gumbel: [REALS, [1, 2]],
  skew_normal: [REALS, [1, 2, 1.7], [-0.2, 3, -2.5]],
  exp_mod_normal: [REALS, [1, 2, 0.6], [-0.2, 1.5, 9]],
  von_mises: [
    [-2.3, 0.4, 2.9],
    [1, 2],
    [0.2, 0.01],
  ],
  exponential: [POSITIVES, [1.7]],
  gamma: [POSITIVES, [2.5, 1.7], [0.3, 0.6], [14, 9]],
  chi_square: [POSITIVES, [3.5]],
  inv_gamma: [POSITIVES, [2.5, 1.7], [0.3, 0.6]],
  inv_chi_square: [POSITIVES, [3.5]],
  scaled_inv_chi_square: [POSITIVES, [3.5, 0.8]],
  lognormal: [POSITIVES, [0.5, 1.4]],
  weibull: [POSITIVES, [1.7, 2.5], [0.6, 0.4]],
  frechet: [POSITIVES, [1.2, 0.7]],
  rayleigh: [POSITIVES, [1.7]],
  loglogistic: [POSITIVES, [1.7, 2.5]],
  pareto: [POSITIVES, [0.05, 1.5]],
  pareto_type_2: [REALS, [-3, 1.5, 2.5]],
  wiener: [
    [0.3, 1.2, 6.1],
    [1.5, 0.2, 0.3, 0.8],
    [0.7, 0.1, 0.8, -1.2],
  ],
  uniform: [REALS, [-3, 7]],
  beta: [SHARES, [2.5, 1.7], [0.3, 24]],
  beta_proportion: [SHARES, [0.3, 4.5]],
  bernoulli: [[0, 1], [0.3]],
  bernoulli_logit: [[0, 1], [1.3], [-4]],
  binomial: [
    [0, 3, 7],
    [7, 0.3],
  ],
  binomial_logit: [
    [0, 3, 7],
    [7, 1.3],
    [7, -4],
  ],
  beta_binomial: [
    [0, 3, 25],
    [30, 2.5, 0.7],
  ],
  hypergeometric: [
    [1, 2],
    [4, 5, 6],
  ],
  discrete_range: [
    [1, 2],
    [0, 5],
  ],
  poisson: [[0, 3, 25], [4.5]],
  poisson_log: [[0, 3, 25], [1.3], [-4]],
  neg_binomial: [
    [0, 3, 25],
    [2.5, 0.7],
  ],
  neg_binomial_2: [
    [0, 3, 25],
    [2.5, 0.7],
    [4, 30],
  ],
  neg_binomial_2_log: [
    [0, 3, 25],
    [1.3, 0.7],
    [-1, 30],
  ],
  beta_neg_binomial: [
    [0, 3, 25],
    [3.2, 2.5, 1.5],
  ],
};

function isReal(family: Family, name: string): boolean {
  return !(family.discrete && (name === "y" || family.domains[name] === COUNT || family === table.discrete_range));
}

/** The derivative of the log density in one argument, from the slopes of its terms. */
function slopeOf(family: Family, name: string, args: number[]): number {
  const names = Object.keys(family.domains);
  return Object.entries(family.slopes).reduce(
    (total, [key, slopes]) => total + (slopes[name]?.(...key.split(" ").map((each) => args[names.indexOf(each)])) ?? 0),
    0,
  );
}

describe.each(Object.entries(table))("%s", (title, family: Family) => {
  const [ys, ...parameterSets] = CASES[title as keyof typeof table];
  const names = Object.keys(family.domains);
  const points = parameterSets.flatMap((parameters) => ys.map((y) => [y, ...parameters]));

  it("has the derivatives of each term", () => {
    expect(Object.keys(family.terms)).toEqual(expect.arrayContaining(Object.keys(family.slopes)));
    for (const [key, term] of Object.entries(family.terms)) {
      const own = key.split(" ").filter(Boolean);
      expect(own).toEqual(expect.arrayContaining(Object.keys(family.slopes[key] ?? {})));
      for (const point of points) {
        const args = own.map((name) => point[names.indexOf(name)]);
        for (const [i, name] of own.entries()) {
          if (!isReal(family, name)) continue;
          const expected = derivative((x) => term(...args.with(i, x)), args[i]);
          expectSlope(family.slopes[key]?.[name]?.(...args) ?? 0, expected, `"${key}" in ${name} at ${args}`);
        }
      }
    }
  });

  if (!family.logTail) return;

  it.each([false, true])("has the derivatives of its tail (upper: %s)", (upper) => {
    const area = ([y, ...parameters]: number[]): number => logTail(family, upper, y, ...parameters);
    for (const args of points.filter((point) => area(point) > -Infinity)) {
      for (const [i, name] of names.entries()) {
        const expected = isReal(family, name) ? derivative((x) => area(args.with(i, x)), args[i]) : 0;
        if (family === table.discrete_range && i > 0) continue;
        expectSlope(logTailSlope(family, i, area(args), upper, ...args), expected, `${name} at ${args}`, 1e-6);
      }
    }
  });

  it("has the derivatives of its truncations", () => {
    const [first, second] = ys;
    const intervals = [
      [first, second],
      [second, Infinity],
      [-Infinity, second],
      [second, ys.at(-1) + 0.01],
    ];
    const term = ([lower, upper, ...parameters]: number[]): number => truncation(family, lower, upper, ...parameters);
    for (const args of intervals.flatMap((bounds) => parameterSets.map((parameters) => [...bounds, ...parameters]))) {
      if (family.discrete) args[1] = Math.floor(args[1]);
      for (const [i, name] of ["y", ...names].entries()) {
        if (!isReal(family, name)) continue;
        const expected = Number.isFinite(args[i]) ? derivative((x) => term(args.with(i, x)), args[i]) : 0;
        expectSlope(truncationSlope(family, i, term(args), ...args), expected, `argument ${i} at ${args}`, 1e-6);
      }
    }
  });
});

it.each<[keyof typeof table, string, number[]]>([
  ["gamma", "beta", [0, 1, 3]],
  ["weibull", "sigma", [0, 1, 3]],
  ["beta", "beta", [0, 1, 3]],
  ["von_mises", "kappa", [0.3, 0.2, 400]],
  ["exp_mod_normal", "sigma", [0.4, 0, 1, 1e6]],
  ["skew_normal", "alpha", [-9, 0, 1, 30]],
  ["gamma", "alpha", [1.0001, 1e8, 1e8]],
])("%s has its derivative in %s at the edge or far out, at %j", (title, name, args) => {
  const family: Family = table[title];
  const i = Object.keys(family.domains).indexOf(name);
  const expected = derivative((x) => logDensity(family, args.with(i, x)), args[i], 1e-4 * args[i]);
  expectSlope(slopeOf(family, name, args), expected, name, 1e-6);
});

it.each<[keyof typeof table, string, number[], number]>([
  ["poisson", "lambda", [0, 0], -1],
  ["binomial", "theta", [5, 5, 1], 5],
  ["binomial", "theta", [0, 5, 0], -5],
  ["beta", "y", [0, 1, 3], -2],
  ["bernoulli_logit", "alpha", [1, Infinity], 0],
  ["bernoulli_logit", "alpha", [1, -800], 1],
  ["poisson_log", "alpha", [0, -Infinity], 0],
  ["cauchy", "mu", [1e150, 0, 1], 2e-150],
  ["neg_binomial_2", "mu", [3, 2, 1e18], 0.5],
  ["student_t", "mu", [0.4, 1e18, 0, 1], 0.4],
])("%s has the limit of its derivative in %s at %j", (title, name, args, limit) => {
  expect(Math.abs(slopeOf(table[title], name, args) - limit)).toBeLessThanOrEqual(1e-12 * Math.abs(limit));
});

it.each<[keyof typeof table, string, number[]]>([
  ["neg_binomial_2", "phi", [30, 20, 1e18]],
  ["neg_binomial_2_log", "phi", [30, 3, 1e18]],
  ["student_t", "nu", [0.4, 1e18, 0, 1]],
])("%s is flat in the log of a huge %s", (title, name, args) => {
  expect(Math.abs(1e18 * slopeOf(table[title], name, args))).toBeLessThan(1e-10);
});

it("gives a far tail the derivative of Mills' ratio, and a tail beyond the support none", () => {
  const { normal, binomial } = table;
  const far = logTailSlope(normal, 1, logTail(normal, true, 50, 0, 1), true, 50, 0, 1);
  expect(far).toBeCloseTo(50 + 1 / 50 - 2 / 50 ** 3 + 10 / 50 ** 5, 8);
  expect(logTailSlope(binomial, 2, 0, false, 9, 7, 0.3)).toBe(0);
});
