import { expect, it } from "vitest";
import { densityAt, type Target } from "../../../shared/model/target.js";
import { bind, evidenceOf, meanAndError, NA, priorDraws, priorQuantities } from "./programs.js";

const namesOf = ({ coordinates }: Target) => coordinates.map(({ name }) => name);
const normal = (x: number) => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

it("samples only the nodes that have an observed descendant", () => {
  const text = `for (i in 1:3) { y[i] ~ dnorm(b * x[i], 1); x[i] ~ dnorm(0, 1) }; b ~ dnorm(0, 1); future ~ dnorm(b, 1)`;
  expect(namesOf(bind(text, { y: [1, 2, NA], x: [1, NA, NA] }))).toEqual(["b", "x[2]"]);
});

it("standardizes effects only where the data allow them to be alike", () => {
  const text = "s ~ dunif(0, 9); for (j in 1:3) { b[j] ~ dnorm(0, pow(s, -2)); y[j] ~ dnorm(b[j], 1) }";
  expect(namesOf(bind(text, { y: [1, -1, 2] }))[1]).toBe("b[1] (standardized)");
  expect(namesOf(bind(text, { y: [10, -10, 20] }))[1]).toBe("b[1]");
});

const HIDDEN_MARKOV = `z[1] ~ dcat(c(1, 1)); gap ~ dnorm(0, 1)
  for (t in 2:length(y)) { z[t] ~ dcat(P[z[t - 1], ]) }
  for (t in 1:length(y)) { y[t] ~ dnorm(gap * (z[t] - 1), 1) }`;
const P = [
  [0.9, 0.1],
  [0.3, 0.7],
];

it("sums out a hidden Markov chain", () => {
  const y = Array.from({ length: 200 }, (_, t) => 2 * Math.sin(t));
  const target = bind(HIDDEN_MARKOV, { y, P });
  expect(namesOf(target)).toEqual(["gap"]);
  let ahead = [0.5, 0.5];
  for (const each of y) {
    const [a, b] = ahead.map((chance, k) => chance * normal(each - 1.5 * k));
    ahead = [0, 1].map((k) => a * P[0][k] + b * P[1][k]);
  }
  expect(-densityAt(target, Float64Array.of(1.5)).potential).toBeCloseTo(Math.log(ahead[0] + ahead[1]), 8);
});

it("draws what it summed out from its law given the rest", () => {
  // The chain's start is uniform, gap is all but 2, and y[2] says nothing.
  const text = HIDDEN_MARKOV.replace("gap ~ dnorm(0, 1)", "gap ~ dnorm(2, 1e12)");
  const draws = priorQuantities(bind(text, { y: [2, 1], P }), 4000);
  const first = 1 / (1 + Math.exp(-2));
  for (const [name, chance] of [
    ["z[1]", first],
    ["z[2]", 0.7 * first + 0.1 * (1 - first)],
  ] as const) {
    const [mean, error] = meanAndError(draws[name]);
    expect(Math.abs(mean - 1 - chance)).toBeLessThan(4 * error);
    expect(error).toBeLessThan(0.01);
  }
});

it("lets an impossible value of a summed node spoil that value alone", () => {
  const text = "z ~ dbern(0.5); y ~ dbin(p * (1 + z), 1); p ~ dunif(0, 1)";
  expect(densityAt(bind(text, { y: 1 }), Float64Array.of(Math.log(3))).potential).toBeCloseTo(-Math.log(0.375), 12);
});

it("keeps a discrete node on which the prior of a real one depends", () => {
  const text = "z ~ dbern(0.5); b ~ dnorm(0, 1 + 99 * z); y ~ dnorm(b, 1)";
  expect(bind(text, { y: 1 }).coordinates[0]).toEqual({ name: "z", kind: "integer", lower: 0, upper: 1 });
});

it.each<[string, string, object, number]>([
  ["dinterval", "c ~ dinterval(t, c(1, 2)); t ~ dexp(r); r ~ dexp(1)", { c: 1 }, 1 / 2 - 1 / 3],
  ["dinterval of a count", "c ~ dinterval(k, 1); k ~ dpois(r); r ~ dexp(1)", { c: 1 }, 1 / 4],
  ["dinterval of an expression", "c ~ dinterval(a - b, 0); a ~ dexp(1); b ~ dexp(3)", { c: 1 }, 3 / 4],
  ["I(,)", "t ~ dexp(r) I(2, ); r ~ dexp(1)", { t: NA }, 1 / 3],
  ["dround", "y ~ dround(t, 0); t ~ dexp(r); r ~ dexp(1)", { y: 1 }, 1 / 1.5 - 1 / 2.5],
  ["dsum of counts", "y ~ dsum(a, b); a ~ dpois(1); b ~ dpois(2)", { y: 2 }, 4.5 * Math.exp(-3)],
  ["dsum of reals", "y ~ dsum(a, b); a ~ dexp(1); b ~ dexp(1)", { y: 2 }, 2 * Math.exp(-2)],
  ["part of a dmulti", "y ~ dmulti(p, 4); p ~ ddirch(c(1, 1, 2))", { y: [NA, 0, NA] }, 3 / 7],
])("gives %s its evidence", (_, text, data, exact) => {
  const [mean, error] = evidenceOf(bind(text, { ...data }), 10_000);
  expect(Math.abs(mean - exact)).toBeLessThan(4 * error);
  expect(error / exact).toBeLessThan(0.015);
});

it.each<[string, string, object]>([
  ["a hidden Markov chain", HIDDEN_MARKOV, { y: [1, 2, 0, -1, 3, 2], P }],
  [
    "equations that read each other",
    `a[1] <- 1; b[1] ~ dnorm(0, 1); r ~ dbeta(2, 2)
     for (t in 2:30) { a[t] <- r * a[t - 1] + sin(b[t - 1]); b[t] <- r * b[t - 1] - cos(a[t]) * r; y[t] ~ dt(a[t] * b[t], 1, 4) }`,
    { y: Array.from({ length: 30 }, (_, t) => Math.cos(t)) },
  ],
  [
    "matrices",
    `W ~ dwish(R, 4); m ~ dmt(c(0, 0), R, 5); for (i in 1:2) { b[i, 1:2] ~ dmnorm(m, W); y[i, ] ~ dmnorm.vcov(b[i, ], W + R) }`,
    {
      R: [
        [2, 1],
        [1, 2],
      ],
      y: [
        [1, 2],
        [0, NA],
      ],
    },
  ],
  [
    "lists, limits and integers",
    `for (k in 1:8) { u[k] ~ dnorm(0, 1) T(low, ) }; low ~ dunif(-2, -1); s <- sort(u); n ~ dpois(exp(low) + 3)
     p ~ ddirch(exp(u)); c ~ dcat(p); y ~ dgamma(exp(s[2]), max(u) + prod(p) + n + 2)`,
    { y: 1, c: 3 },
  ],
])("differentiates %s", (_, text, data) => {
  const target = bind(text, { ...data });
  for (const x of priorDraws(target, 3)) {
    const gradients = { logPrior: x.slice(), potential: x.slice() };
    target.evaluate(x, { logPrior: 0, potential: 0 }, gradients);
    for (const [k, { kind }] of target.coordinates.entries()) {
      const [up, down] = [1e-6, -1e-6].map((step) => densityAt(target, x.with(k, x[k] + (kind === "real" ? step : 0))));
      for (const part of ["logPrior", "potential"] as const) {
        const slope = (up[part] - down[part]) / 2e-6;
        expect(Math.abs(gradients[part][k] - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
      }
    }
  }
});
