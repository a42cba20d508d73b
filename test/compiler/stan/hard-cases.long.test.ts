import { it } from "vitest";
import { bind, expectAnswer } from "./programs.js";

const logNormal = (x: number, sd: number) => -0.5 * (x / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
const UNIT = "real<lower=0, upper=1> x;";

/** The kind of fault, the parameters, the model, a quantity, its exact mean, and the exact log evidence. */
const CASES: [string, string, string, string, number, number][] = [
  ["dropped constants", "real<lower=0, upper=1> p;", "2 ~ binomial(10, p);", "p", 0.25, -Math.log(11)],
  [
    "dropped constants, vectorized",
    "real<lower=0> r;",
    "r ~ exponential(1); {3, 5} ~ poisson(r);",
    "r",
    3,
    Math.log(56 / 3 ** 9),
  ],
  ["an impossible region by reject()", UNIT, 'if (x > 0.5) reject("high");', "x", 0.25, -Math.LN2],
  ["thin support", UNIT, "if (x > 0.001) target += negative_infinity();", "x", 0.0005, Math.log(0.001)],
  ["impossible spelled as a number", UNIT, "if (x > 0.5) target += -1e100;", "x", 0.25, -Math.LN2],
  ["support left undeclared", "real x;", "x ~ exponential(2);", "x", 0.5, 0],
  [
    "support set by the data",
    "real<lower=0> x;",
    "x ~ pareto(1, 2); {2, 5} ~ uniform(0, x);",
    "x",
    20 / 3,
    Math.log(0.5 / 5 ** 4),
  ],
  ["no information", UNIT, "", "x", 0.5, 0],
  ["a large constant", "real x;", "x ~ normal(1, 1); target += -1e7;", "x", 1, -1e7],
  [
    "far scales",
    "real x; real y;",
    "x ~ normal(1e9, 1); 1e9 + 1 ~ normal(x, 1); y ~ normal(0, 1e-9); 0 ~ normal(y, 1e-9);",
    "x",
    1e9 + 0.5,
    logNormal(1, Math.SQRT2) + logNormal(0, 1e-9 * Math.SQRT2),
  ],
  ["a narrow posterior", "real x;", "x ~ normal(0, 1000); 3 ~ normal(x, 1e-4);", "x", 3, logNormal(3, 1000)],
  [
    "unequal modes",
    "vector<lower=-10, upper=10>[2] x;",
    "x ~ uniform(-10, 10); target += log_mix(0.9, normal_lpdf(x | -5, 0.1), normal_lpdf(x | 5, 0.5));",
    "x[1]",
    -4,
    -Math.log(400),
  ],
  [
    "unequal modes, far out and unbounded",
    "real x;",
    "target += log_mix(0.3, normal_lpdf(x | -40, 1), normal_lpdf(x | 100, 2));",
    "x",
    58,
    0,
  ],
  [
    "a peak on a seam",
    "real<lower=0, upper=2 * pi()> x;",
    "x ~ uniform(0, 2 * pi()); target += 50 * cos(x);",
    "x",
    Math.PI,
    47.127576,
  ],
  ["a bound that moves", `${UNIT} real<lower=0, upper=x> y;`, "", "y", 1 / 3, -Math.LN2],
  ["a funnel", "real v; vector[3] z;", "v ~ normal(0, 3); z ~ normal(0, exp(v / 2));", "v", 0, 0],
];

it.each(CASES)("%s", async (_, parameters, model, name, mean, logZ) => {
  expectAnswer(await bind(`parameters { ${parameters} } model { ${model} }`), name, mean, logZ);
});
