// Each answer is by conjugacy, or by a sum or a quadrature that is written out here.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { logGamma, logSumExp } from "../../../shared/math/special.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { expectAnswer } from "../stan/programs.js";
import { bind, NA } from "./programs.js";

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);
const logNormal = (x: number, variance: number) => (-0.5 * (x * x)) / variance - 0.5 * Math.log(2 * Math.PI * variance);
const example = (name: string) => readFileSync(new URL(`../../../examples/bugs/${name}.bug`, import.meta.url), "utf8");

/** The log of the integral of λ^count · exp(−λ·exposure) over a gamma prior. */
function logGammaIntegral(shape: number, rate: number, count: number, exposure: number) {
  return (
    shape * Math.log(rate) - logGamma(shape) + logGamma(shape + count) - (shape + count) * Math.log(rate + exposure)
  );
}

function logPoissonGamma(counts: number[], shape: number, rate: number) {
  const seen = counts.filter((y) => y >= 0);
  return logGammaIntegral(shape, rate, total(seen), seen.length) - total(seen.map((y) => logGamma(y + 1)));
}

/** The mean of a value, and the log of the total weight. */
function weighted(cases: [value: number, logWeight: number][]): [number, number] {
  const logZ = logSumExp(Float64Array.from(cases, ([, logWeight]) => logWeight));
  return [total(cases.map(([value, logWeight]) => value * Math.exp(logWeight - logZ))), logZ];
}

/** The same by the midpoint rule. */
function integrated(from: number, to: number, logDensity: (x: number) => number) {
  const step = (to - from) / 2000;
  return weighted(
    upTo(2000)
      .map((k) => from + (k + 0.5) * step)
      .map((x) => [x, logDensity(x) + Math.log(step)]),
  );
}

it("a vague gamma prior on a precision", () => {
  const y = [1.2, -0.4, 2.2, 0.3, -1.7, 0.9];
  const squares = total(y.map((each) => each * each));
  const text = "tau ~ dgamma(0.001, 0.001); for (i in 1:6) { y[i] ~ dnorm(0, tau) }";
  const logZ = logGammaIntegral(0.001, 0.001, 3, squares / 2) - 3 * Math.log(2 * Math.PI);
  expectAnswer(bind(text, { y }), "tau", 3.001 / (0.001 + squares / 2), logZ);
});

it("a vague gamma prior on the precision of effects, with much of the mass in the neck", () => {
  const y = [-40, 75, 10, -65, 30, 55];
  const text =
    "tau ~ dgamma(0.001, 0.001); for (j in 1:6) { b[j] ~ dnorm(0, tau); y[j] ~ dnorm(b[j], 1 / 900) }; logTau <- log(tau)";
  const logJoint = (u: number) =>
    0.001 * (Math.log(0.001) + u - Math.exp(u)) -
    logGamma(0.001) +
    total(y.map((each) => logNormal(each, 900 + Math.exp(-u))));
  expect(Math.exp(integrated(-3, 12, logJoint)[1] - integrated(-20, 12, logJoint)[1])).toBeGreaterThan(0.15);
  expectAnswer(bind(text, { y }), "logTau", ...integrated(-20, 12, logJoint));
});

it("a mixture with latent labels", () => {
  const y = [0, 1, 7, 9, 2, 8, 1, 4];
  const text = `for (i in 1:8) { z[i] ~ dbern(w); y[i] ~ dpois(rate[z[i] + 1]) }
    w ~ dbeta(1, 1); rate[1] ~ dgamma(1, 1); rate[2] ~ dgamma(4, 0.5)`;
  const cases = upTo(256).map((bits): [number, number] => {
    const [low, high] = [0, 1].map((label) => y.filter((_, i) => ((bits >> i) & 1) === label));
    const logPrior = logGamma(low.length + 1) + logGamma(high.length + 1) - logGamma(10);
    return [bits >> 7, logPrior + logPoissonGamma(low, 1, 1) + logPoissonGamma(high, 4, 0.5)];
  });
  expectAnswer(bind(text, { y }), "z[8]", ...weighted(cases));
});

it("the manual's change point, with a missing count", () => {
  const count = [5, 7, 4, 6, 3, 8, 5, NA, 6, 4, 7, 2, 3, 1, 4, 2, 0, 3, 2, 3];
  const logOf = (part: number[]) => logPoissonGamma(part, 2, 0.5);
  const [last, logZ] = weighted(
    upTo(19).map((k) => [k + 1, logOf(count.slice(0, k + 1)) + logOf(count.slice(k + 1)) - Math.log(19)]),
  );
  expectAnswer(bind(example("change"), { count }), "last", last, logZ);
  expectAnswer(bind(example("steady"), { count }), "count[8]", 77 / 19.5, logOf(count));
  expect(logZ - logOf(count)).toBeCloseTo(2.97, 2);
});

it("censoring", () => {
  const text = "rate ~ dgamma(2, 1); for (i in 1:5) { t[i] ~ dexp(rate); beyond[i] ~ dinterval(t[i], 3) }";
  const target = bind(text, { t: [0.5, 2, NA, 1.5, NA], beyond: [0, 0, 1, 0, 1] });
  expectAnswer(target, "t[3]", 3 + 11 / 4, logGammaIntegral(2, 1, 3, 10));
});

it("a missing covariate", () => {
  const text = "b ~ dnorm(1, 1); for (i in 1:3) { x[i] ~ dnorm(0, 1); y[i] ~ dnorm(b * x[i], 1) }";
  const logJoint = (b: number) =>
    total([b - 1, 1, -2, 1.5 - b, -2.5 + 2 * b].map((each) => logNormal(each, 1))) + logNormal(3, 1 + b * b);
  expectAnswer(bind(text, { x: [1, -2, NA], y: [1.5, -2.5, 3] }), "b", ...integrated(-6, 8, logJoint));
});

it("a model indicator that switches a prior", () => {
  const text = "slab ~ dbern(0.3); b ~ dnorm(0, ifelse(slab, 0.1, 25)); y ~ dnorm(b, 1)";
  const answer = weighted([
    [0, Math.log(0.7) + logNormal(2.5, 1.04)],
    [1, Math.log(0.3) + logNormal(2.5, 11)],
  ]);
  expectAnswer(bind(text, { y: 2.5 }), "slab", ...answer);
});

it("unbounded counts, updated from their neighbours", () => {
  const y = upTo(12).map((i) => (i * 5) % 7);
  const target = bind("rate ~ dgamma(2, 0.5); for (i in 1:12) { n[i] ~ dpois(rate); y[i] ~ dbin(0.8, n[i]) }", { y });
  expect(target.neighbours).toBeDefined();
  expectAnswer(target, "n[1]", (0.2 * (2 + total(y))) / (0.5 + 9.6), logPoissonGamma(y, 2, 0.5 / 0.8));
});

it("indicators beside gradients", () => {
  const y = upTo(24).map((i) => (i % 4 === 0 ? 4 : 1) * Math.sin(i + 1));
  const text = `w ~ dbeta(1, 1)
    for (i in 1:24) { slab[i] ~ dbern(w); b[i] ~ dnorm(0, ifelse(slab[i], 0.2, 2)); y[i] ~ dnorm(b[i], 1) }`;
  const logJoint = (w: number) =>
    total(y.map((each) => Math.log(w * Math.exp(logNormal(each, 6)) + (1 - w) * Math.exp(logNormal(each, 1.5)))));
  const target = bind(text, { y });
  expect(target.neighbours).toBeDefined();
  expectAnswer(target, "w", ...integrated(0, 1, logJoint));
  // However well the reference fits, so many labels get time to move together.
  expect(total([...tuneInMemory(target, DEFAULT_SETTINGS).schedule.sweeps.slice(1)])).toBeGreaterThanOrEqual(8);
});
