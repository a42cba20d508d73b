// Whole runs with truncated, custom and matrix priors. The answers are from SciPy, by quadrature or in closed form.
import { it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { type Problem, targetOf } from "../../../bench/problems/problem.js";
import * as nrst from "../../../shared/model/index.js";
import { expectAnswers } from "../../support/answers.js";
import { kumaraswamy } from "./custom-distributions.js";

const { defineModel, normal, truncated } = nrst;

const withPrior = <Value>(prior: nrst.Distribution<Value>, logLikelihood: (x: Value) => number) =>
  defineModel({ prior: (draw) => draw("x", prior), logLikelihood });

it.each<Problem>([
  {
    name: "a normal beyond 40 sds",
    model: withPrior(truncated(normal(0, 1), 40, Infinity), (x) => normal(x, 0.02).logDensity(40.05)),
    logEvidence: 1.963103,
    means: { x: 40.035956 },
  },
  {
    name: "a truncation whose mass depends on a parameter",
    model: defineModel({
      prior: (draw) => draw("x", truncated(normal(draw("mu", normal(0, 1)), 1), 0, Infinity)),
      logLikelihood: (x) => normal(x, 0.3).logDensity(0.2),
    }),
    logEvidence: -0.613965,
    means: { mu: -0.432469 },
  },
  {
    name: "a vague gamma with an upper bound",
    model: withPrior(truncated(nrst.gamma(0.001, 0.001), 0, 2), (x) => nrst.poisson(x).logDensity(0)),
    logEvidence: -0.001317,
    means: {},
  },
  {
    name: "a count that cannot be 0",
    model: withPrior(truncated(nrst.poisson(0.5), 1, Infinity), (x) => nrst.binomial(x, 0.4).logDensity(0)),
    logEvidence: -0.617473,
    means: { x: 1.157489 },
  },
  {
    name: "a value censored 10 sds out",
    model: withPrior(normal(0, 10), (x) => 3 * normal(x, 1).logDensity(0) + normal(x, 1).logCcdf(10)),
    logEvidence: -46.232546,
    means: { x: 2.526157 },
  },
  {
    name: "a custom prior",
    model: withPrior(kumaraswamy(2, 3), (x) => nrst.binomial(10, x).logDensity(8)),
    logEvidence: -2.586279,
    means: { x: 0.683055 },
  },
  {
    name: "the last correlation of an LKJ matrix",
    model: withPrior(nrst.lkjCorrelation(3, 2), (x) =>
      nrst.multivariateNormal([0, 0], [x[1].slice(1), x[2].slice(1)]).logDensity([1.5, 1.2]),
    ),
    logEvidence: -3.569008,
    means: { "x[2][1]": 0.294155, "x[0][1]": 0 },
  },
])("$name has its exact answers", (problem) =>
  expectAnswers(problem, estimateInMemory(targetOf(problem), { precision: 0.03 }), {
    evidenceCap: 0.015,
    sdShareCap: 0.025,
  }),
);
