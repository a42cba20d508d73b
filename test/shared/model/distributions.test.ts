import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { mean } from "../../../shared/math/statistics.js";
import * as nrst from "../../../shared/model/index.js";
import { SCIPY } from "./scipy-values.js";
import { TAILS } from "./tail-values.js";

const DRAWS = 20_000;
const COVARIANCE = [
  [2, 0.6, -0.3],
  [0.6, 1, 0.2],
  [-0.3, 0.2, 0.5],
];

function draws<Value>(distribution: nrst.Distribution<Value>): Value[] {
  const random = randomStream(1, "distributions");
  return Array.from({ length: DRAWS }, () => distribution.sample(random));
}

/** Within 4 standard errors, which must be under 0.03. */
function expectMean(values: number[], expected: number) {
  const centre = mean(values);
  const error = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / values.length);
  expect(error).toBeLessThan(0.03);
  expect(Math.abs(centre - expected)).toBeLessThanOrEqual(4 * error);
}

describe.each(SCIPY)("%s", (_, distribution, points, logDensities, cdfs) => {
  it("has SciPy's density", () => {
    for (const [i, x] of points.entries()) expect(distribution.logDensity(x)).toBeCloseTo(logDensities[i], 8);
  });
  it("has SciPy's CDF and its complement, and their limits", () => {
    for (const [i, x] of points.entries()) {
      expect(Math.exp(distribution.logCdf(x))).toBeCloseTo(cdfs[i], 5);
      expect(Math.exp(distribution.logCcdf(x))).toBeCloseTo(1 - cdfs[i], 5);
    }
    const ends = [-Infinity, Infinity].flatMap((x) => [distribution.logCdf(x), distribution.logCcdf(x)]);
    for (const [i, end] of ends.entries()) expect(Math.exp(end)).toBeCloseTo([0, 1, 1, 0][i], 10);
  });
  it("draws from SciPy's CDF", () => {
    const values = draws(distribution);
    for (const [i, x] of points.entries())
      expectMean(
        values.map((value) => Number(value <= x)),
        cdfs[i],
      );
  });
  it.each([Number.NaN, undefined, "n/a"])("refuses %s as a point", (x) => {
    expect(() => distribution.logDensity(x as number)).toThrow(/logDensity was given .*not a number/);
    expect(() => distribution.logCcdf(x as number)).toThrow(/logCcdf was given .*not a number/);
  });
});

it.each(TAILS)("%s(%j) has both tails at %d to nine digits", (name, parameters, x, logCdf, logCcdf) => {
  const distribution = { ...nrst }[name](...parameters);
  expect(Math.abs(distribution.logCdf(x) - logCdf)).toBeLessThan(1e-9 * Math.max(1, -logCdf));
  expect(Math.abs(distribution.logCcdf(x) - logCcdf)).toBeLessThan(1e-9 * Math.max(1, -logCcdf));
});

it("dirichlet has SciPy's density, and its moments", () => {
  expect(nrst.dirichlet([2, 0.5, 3]).logDensity([0.3, 0.1, 0.6])).toBeCloseTo(1.617970338773, 10);
  expect(nrst.dirichlet([1, 2, 3]).logDensity([0, 0.4, 0.6])).toBeCloseTo(2.156402582816, 10);
  expect(nrst.dirichlet([2, 0.5, 3]).logDensity([0.3, 0.3, 0.6])).toBe(-Infinity);
  const values = draws(nrst.dirichlet([2, 0.5, 3]));
  for (const [k, alpha] of [2, 0.5, 3].entries()) {
    expectMean(
      values.map((p) => p[k]),
      alpha / 5.5,
    );
    expectMean(
      values.map((p) => p[k] ** 2),
      (alpha * (alpha + 1)) / (5.5 * 6.5),
    );
  }
});

it("multivariateNormal has SciPy's density, and its covariance", () => {
  const centre = [1, -2, 0];
  expect(nrst.multivariateNormal(centre, COVARIANCE).logDensity([0.5, -1, 0.7])).toBeCloseTo(-3.419230084771, 10);
  const values = draws(nrst.multivariateNormal(centre, COVARIANCE));
  for (const i of [0, 1, 2]) {
    for (const j of [0, 1, 2])
      expectMean(
        values.map((x) => (x[i] - centre[i]) * (x[j] - centre[j])),
        COVARIANCE[i][j],
      );
  }
});

it("multivariateNormal notices a covariance that was changed in place", () => {
  const covariance = [[1]];
  nrst.multivariateNormal([0], covariance).logDensity([1]);
  covariance[0][0] = 4;
  expect(nrst.multivariateNormal([0], covariance).logDensity([1])).toBeCloseTo(nrst.normal(0, 2).logDensity(1), 12);
});

it("gives the limit at an edge of the support, and −∞ past it or at a pole", () => {
  const at = (distribution: nrst.Distribution, x: number) => Math.exp(distribution.logDensity(x));
  expect([
    at(nrst.gamma(1, 2), 0),
    at(nrst.weibull(1, 0.5), 0),
    at(nrst.exponential(2), 0),
    at(nrst.beta(1, 2), 0),
  ]).toEqual([2, 2, 2, 2]);
  expect([
    at(nrst.poisson(0), 0),
    at(nrst.binomial(3, 1), 3),
    at(nrst.binomial(3, 0), 0),
    at(nrst.bernoulli(1), 1),
  ]).toEqual([1, 1, 1, 1]);
  const zeros = [
    at(nrst.gamma(0.5, 1), 0),
    at(nrst.halfNormal(1), -1),
    at(nrst.beta(2, 2), 1.5),
    at(nrst.uniform(0, 1), 2),
    at(nrst.poisson(2), 1.5),
    at(nrst.poisson(0), 1),
    at(nrst.binomial(3, 0.5), 4),
    at(nrst.categorical([1, 0]), 2),
  ];
  expect(new Set(zeros)).toEqual(new Set([0]));
});

it("reaches its limit at a huge shape, where the plain formula would invent a mode", () => {
  for (const huge of [1e15, 1e18, 1e40, 1e150]) {
    expect(nrst.negativeBinomial(huge, huge / 4).logDensity(3)).toBeCloseTo(-1.632876385868, 8);
    expect(nrst.studentT(huge, 0, 1).logDensity(1.3)).toBeCloseTo(-1.763938533205, 8);
    expect(nrst.gamma(huge, huge / 3).logDensity(3)).toBeLessThan(0.5 * Math.log(huge));
    expect(nrst.beta(huge, 3 * huge).logDensity(0.25)).toBeLessThan(0.5 * Math.log(huge) + 1);
  }
});

it("gives neither NaN nor +∞, and ends every draw, at extreme arguments", () => {
  const size = fc.oneof(
    fc.constantFrom(0, Number.MIN_VALUE, 1, Number.MAX_VALUE, Infinity),
    fc.integer({ min: -300, max: 300 }).map((power) => 10 ** power),
  );
  const real = fc.tuple(size, fc.boolean()).map(([value, negative]) => (negative ? -value : value));
  const random = randomStream(1, "extremes");
  const property = fc.property(size, size, real, real, (a, b, centre, x) => {
    const [low, high, chance] = [Math.min(a, b), Math.max(a, b), Math.min(a, 1)];
    const oneSize = [
      nrst.halfNormal,
      nrst.halfCauchy,
      nrst.exponential,
      nrst.poisson,
      nrst.chiSquare,
      nrst.rayleigh,
    ].map((make) => make(a));
    const twoSizes = [
      nrst.gamma,
      nrst.inverseGamma,
      nrst.beta,
      nrst.weibull,
      nrst.negativeBinomial,
      nrst.negativeBinomial2,
      nrst.frechet,
      nrst.logLogistic,
      nrst.pareto,
      nrst.scaledInverseChiSquare,
    ].map((make) => make(a, b));
    const located = [
      nrst.normal,
      nrst.logNormal,
      nrst.cauchy,
      nrst.vonMises,
      nrst.laplace,
      nrst.logistic,
      nrst.gumbel,
      nrst.negativeBinomial2Log,
    ].map((make) => make(centre, a));
    const others = [
      nrst.studentT(a, centre, b),
      nrst.uniform(-a, b),
      nrst.logUniform(low, high),
      nrst.binomial(40, chance),
      nrst.bernoulli(chance),
      nrst.skewNormal(centre, a, b),
      nrst.skewLaplace(centre, b, chance),
      nrst.expModNormal(centre, a, b),
      nrst.paretoType2(centre, a, b),
      nrst.betaProportion(chance, b),
      nrst.binomialLogit(40, centre),
      nrst.poissonLog(centre),
      nrst.betaBinomial(40, a, b),
    ];
    for (const distribution of [...oneSize, ...twoSizes, ...located, ...others]) {
      expect(distribution.logDensity(x)).toBeLessThan(Infinity);
      if (!(distribution.logCdf(x) <= 0 && distribution.logCcdf(x) <= 0)) expect.fail("A tail is above 1 or NaN.");
      distribution.sample(random);
    }
    expect(nrst.dirichlet([a, b, 1]).logDensity([0.2, 0.3, 0.5])).toBeLessThan(Infinity);
    const tied = 0.5 * Math.sqrt(a) * Math.sqrt(b) || 0;
    expect(
      nrst
        .multivariateNormal(
          [centre, 0],
          [
            [a, tied],
            [tied, b],
          ],
        )
        .logDensity([x, 1]),
    ).toBeLessThan(Infinity);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

it.each<[string, unknown[]]>([
  ["normal", [0, -1]],
  ["normal", [undefined, 1]],
  ["halfNormal", [-1]],
  ["logNormal", [0, Number.NaN]],
  ["studentT", [3, 0]],
  ["cauchy", [0, -1]],
  ["halfCauchy", [-1]],
  ["uniform", [2, 1]],
  ["logUniform", [-1, 1]],
  ["exponential", [-1]],
  ["gamma", [-1, 1]],
  ["inverseGamma", [1, -1]],
  ["beta", [1, -1]],
  ["weibull", [-1, 1]],
  ["vonMises", [0, -1]],
  ["laplace", [0, -1]],
  ["skewNormal", [0, 1]],
  ["skewLaplace", [0, 1, 2]],
  ["frechet", [-1, 1]],
  ["pareto", [-1, 1]],
  ["chiSquare", [-1]],
  ["betaProportion", [2, 1]],
  ["binomialLogit", [2.5, 0]],
  ["hypergeometric", [9, 4, 4]],
  ["multinomial", [3, [0.5, 0.6]]],
  ["lkjCorrelation", [1.5, 2]],
  ["wishart", [1, COVARIANCE]],
  ["multivariateStudentT", [3, [0], COVARIANCE]],
  ["truncated", [nrst.normal(0, 1), 0]],
  ["truncated", [nrst.normal(0, 1), 1, 0]],
  ["truncated", [nrst.normal, 0, 1]],
  ["truncated", [nrst.vonMises(0, 1), 0, 1]],
  ["truncated", [nrst.dirichlet([1, 1]), 0, 1]],
  ["ordered", [nrst.normal(0, 1)]],
  ["ordered", [nrst.poisson(1), 2]],
  ["dirichlet", [[1, -1]]],
  ["bernoulli", [1.2]],
  ["binomial", [2.5, 0.5]],
  ["poisson", [-1]],
  ["negativeBinomial", [1, -1]],
  ["categorical", [[1, 2, 7]]],
  ["categorical", [0.5, 0.5]],
  ["discreteUniform", [0.5, 3]],
  [
    "multivariateNormal",
    [
      [0, 0],
      [
        [1, 2],
        [2, 1],
      ],
    ],
  ],
  [
    "multivariateNormal",
    [
      [0, 0],
      [
        [1, 0],
        [0.5, 1],
      ],
    ],
  ],
  ["multivariateNormal", [[0], COVARIANCE]],
])("%s refuses the parameters %j by name", (name, parameters) => {
  const make = (nrst as unknown as Record<string, (...values: unknown[]) => unknown>)[name];
  expect(() => make(...parameters)).toThrow(new RegExp(`^${name}\\(.*\\) needs `));
});
