import { describe, expect, it } from "vitest";
import { densityAt } from "../../../shared/model/target.js";
import { bind, evidenceOf, meanAndError, NA, priorDraws, priorQuantities } from "./programs.js";

/** A value and arguments; then, from JAGS 4.3.1, the log density and the distribution function there, and the 30% quantile. */
const UNIVARIATE: [string, number, string, number, number, number][] = [
  ["dbern", 1, "0.3", -1.20397, 1, 0],
  ["dbeta", 0.3, "2.5, 0.7", -1.3591, 0.029814, 0.709776],
  ["dbetabin", 3, "1.5, 2.5, 9", -1.92554, 0.553833, 2],
  ["dbin", 3, "0.3, 9", -1.32115, 0.729659, 2],
  ["dcat", 2, "c(1, 3, 4)", -0.980829, 0.5, 2],
  ["dchisqr", 2.2, "3", -1.62471, 0.468052, 1.42365],
  ["ddexp", 0.4, "1, 2.5", -1.27686, 0.111565, 0.79567],
  ["dexp", 0.4, "2.5", -0.0837093, 0.632121, 0.14267],
  ["df", 1.3, "4, 7", -1.15542, 0.643469, 0.559251],
  ["dgamma", 0.8, "2.5, 3", -0.272867, 0.559227, 0.499985],
  ["dgen.gamma", 0.8, "2.5, 3, 0.7", -0.731788, 0.405339, 0.594865],
  ["dhyper", 4, "7, 5, 8, 1.7", -1.49381, 0.25093, 5],
  ["dlnorm", 1.7, "0.3, 2.5", -1.05791, 0.642316, 0.968836],
  ["dlogis", 0.4, "1, 2.5", -0.986536, 0.182426, 0.661081],
  ["dnchisqr", 3.1, "3, 1.7", -1.99194, 0.402157, 2.37899],
  ["dnegbin", 4, "0.35, 2.5", -2.14786, 0.571543, 2],
  ["dnorm", 0.4, "1, 2.5", -0.910793, 0.171391, 0.66834],
  ["dnt", 0.9, "1, 2.5, 5", -0.602799, 0.416168, 0.684537],
  ["dpar", 2.6, "2.5, 2", -0.695131, 0.481031, 2.3067],
  ["dpois", 2, "3.5", -1.68762, 0.320847, 2],
  ["dt", 0.4, "1, 2.5, 4", -1.03004, 0.198251, 0.640355],
  ["dunif", 0.4, "-1, 2.5", -1.25276, 0.4, 0.05],
  ["dweib", 0.6, "1.7, 2.5", 0.0402888, 0.64973, 0.318089],
];
// JAGS has no distribution function for dbern, dcat and dunif, so those are by arithmetic.
const MIXTURES = ["dnchisqr", "dnt"];
const WITHOUT_TAILS = [...MIXTURES, "dcat", "dhyper"];

const DATA = {
  m: [1, 0, 0.5],
  a: [0.7, 2, 3.5],
  P: [
    [2, 0.5, -0.3],
    [0.5, 1, 0.2],
    [-0.3, 0.2, 1.5],
  ],
};
/** A value, and JAGS's log density there. */
const MULTIVARIATE: [string, unknown, number][] = [
  ["dmnorm(m, P)", [0.3, -1, 2], -5.36262],
  ["dmnorm.vcov(m, P)", [0.3, -1, 2], -4.70476],
  ["dmt(m, P, 4)", [0.3, -1, 2], -5.39551],
  ["ddirch(a)", [0.2, 0.3, 0.5], 1.21645],
  ["dmulti(a, 6)", [1, 0, 5], -3.2484],
  [
    "dwish(P, 4.5)",
    [
      [1, 0.2, 0.1],
      [0.2, 3, -0.4],
      [0.1, -0.4, 2],
    ],
    -7.92719,
  ],
];
const OTHER = "other ~ dnorm(0, 1)";
const logLikelihood = (text: string, data: object) =>
  -densityAt(bind(`${text}; ${OTHER}`, { ...data }), Float64Array.of(0)).potential;

function expectMean(values: number[], wanted: number, cap: number) {
  const [mean, error] = meanAndError(values);
  expect(Math.abs(mean - wanted)).toBeLessThanOrEqual(4 * error + 1e-5);
  expect(error).toBeLessThan(cap);
}

describe.each(UNIVARIATE)("%s", (name, y, args, logDensity, cdf, quantile) => {
  it("has JAGS's density", () => {
    if (MIXTURES.includes(name)) {
      const [mean, error] = evidenceOf(bind(`y ~ ${name}(${args})`, { y }), 10_000);
      expect(Math.abs(mean - Math.exp(logDensity))).toBeLessThan(4 * error);
      expect(error / mean).toBeLessThan(0.005);
    } else expect(logLikelihood(`y ~ ${name}(${args})`, { y })).toBeCloseTo(logDensity, 4);
  });

  it("is drawn from, as a prior and afterwards", () => {
    const target = bind(`first ~ ${name}(${args}); second ~ ${name}(${args})`);
    for (const draws of Object.values(priorQuantities(target, 3000)))
      expectMean(
        draws.map((x) => Number(x <= y)),
        cdf,
        0.01,
      );
  });

  it.skipIf(WITHOUT_TAILS.includes(name))("has JAGS's functions", () => {
    const stem = name.slice(1);
    const text = `r <- c(logdensity.${stem}(${y}, ${args}), p${stem}(${y}, ${args}), q${stem}(0.3, ${args})); ${OTHER}`;
    const found = Object.values(priorQuantities(bind(text, {}, ["r"]), 1));
    for (const [k, value] of [logDensity, cdf, quantile].entries()) expect(found[k][0]).toBeCloseTo(value, 4);
  });
});

it.each(MULTIVARIATE)("%s has JAGS's density", (law, y, logDensity) => {
  expect(logLikelihood(`y ~ ${law}`, { ...DATA, y })).toBeCloseTo(logDensity, 4);
  const asFunction = `r <- logdensity.${law.slice(1).replace("(", "(y, ")}; ${OTHER}`;
  expect(priorQuantities(bind(asFunction, { ...DATA, y }, ["r"]), 1).r[0]).toBeCloseTo(logDensity, 4);
});

it("dnormmix has JAGS's density", () => {
  const text = "y ~ dnormmix(m, a, c(0.2, 0.3, 0.5)); z ~ dnorm(shift, 1); shift ~ dnorm(0, 1)";
  expect(-densityAt(bind(text, { ...DATA, y: 0.4, z: 0 }), Float64Array.of(0)).potential).toBeCloseTo(
    -0.562493 - 0.918939,
    4,
  );
});

it("draws vectors and matrices with their known moments", () => {
  const text = "n ~ dmnorm(m, P); t ~ dmt(m, P, 9); s ~ ddirch(a); k ~ dmulti(a, 6); W ~ dwish(P, 4.5)";
  const draws = priorQuantities(bind(text, DATA), 5000);
  // By cofactors: det P = 2.395.
  const covariance = -0.81 / 2.395;
  const product = (name: string) => draws[`${name}[1]`].map((x, i) => (x - 1) * draws[`${name}[2]`][i]);
  expectMean(product("n"), covariance, 0.02);
  expectMean(product("t"), (covariance * 9) / 7, 0.03);
  expectMean(draws["s[2]"], 2 / 6.2, 0.003);
  expectMean(draws["k[3]"], (6 * 3.5) / 6.2, 0.02);
  expectMean(draws["W[2,1]"], 4.5 * covariance, 0.04);
});

it("imputes part of a normal vector", () => {
  // The margin of the first element is normal, with variance 1.46 / 2.395.
  const [mean, error] = evidenceOf(bind("y ~ dmnorm(m, P)", { ...DATA, y: [0.3, NA, NA] }), 10_000);
  const variance = 1.46 / 2.395;
  expect(Math.abs(mean - Math.exp((-0.5 * 0.49) / variance) / Math.sqrt(2 * Math.PI * variance))).toBeLessThan(
    4 * error,
  );
  expect(error).toBeLessThan(0.003);
});

it("truncates far in a tail, and counts", () => {
  const draws = priorQuantities(bind("x ~ dexp(2) T(30, ); k ~ dpois(0.01) T(1, 2); z ~ dnorm(0, 1) T(, -9)"), 1500);
  expectMean(draws.x, 30.5, 0.02);
  expectMean(draws.k, 1 + 0.005 / 1.005, 0.004);
  expectMean(draws.z, -9.108523, 0.004);
  expect(logLikelihood("y ~ dpois(2) T(1, )", { y: 1 })).toBeCloseTo(Math.log(2 / Math.expm1(2)), 10);
  expect(logLikelihood("y ~ dnorm(0, 1) T(-1, 1)", { y: 0 })).toBeCloseTo(-0.918939 - Math.log(0.682689), 5);
});

it.each([
  "dgamma(0.001, 0.001)",
  "dbeta(0.05, 2)",
  "dunif(-1, 3)",
  "dlnorm(1, 4)",
  "dpar(2, 3)",
  "dweib(2, 3)",
  "dgamma(2, 3) T(0.5, 2)",
  "dnorm(1, 4) T(, 0)",
  "dt(0, 1, 3) T(0, )",
])("gives %s a density of its coordinate that has the constant 1 and fits its draws", (law) => {
  const target = bind(`x ~ ${law}`);
  const draws = priorDraws(target, 2000)
    .map(([u]) => u)
    .sort((a, b) => a - b);
  // The mass between two quantiles of the draws, by the midpoint rule.
  const [from, to, cells] = [draws[200], draws[1800], 20_000];
  let mass = 0;
  for (let k = 0; k < cells; k++)
    mass += Math.exp(target.logPrior(Float64Array.of(from + ((k + 0.5) * (to - from)) / cells)));
  expect(Math.abs((mass * (to - from)) / cells - 0.8)).toBeLessThan(4 * Math.sqrt(0.16 / 2000));
});
