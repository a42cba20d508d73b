import { readFileSync } from "node:fs";
import { it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { type Problem, targetOf } from "../../../bench/problems/problem.js";
import changePoint from "../../../examples/change-point.js";
import { readData } from "../../../shared/data/read.js";
import {
  beta,
  binomial,
  defineModel,
  discreteUniform,
  multivariateNormal,
  normal,
  vonMises,
} from "../../../shared/model/index.js";
import { expectAnswers } from "../../support/answers.js";

const counts = readFileSync(new URL("../../../examples/change-point.csv", import.meta.url));

// One model for each kind of coordinate. The answers are conjugate forms or sums over all states, from SciPy.
it.each<Problem>([
  {
    name: "the change-point example",
    model: changePoint,
    data: await readData([{ name: "change-point.csv", bytes: counts }]),
    logEvidence: -71.39007,
    means: { change: 16.178373, before: 3.707496, after: 1.490006 },
  },
  {
    name: "an integer whose bound is drawn",
    model: defineModel({
      prior: (draw) => draw("k", discreteUniform(0, draw("n", discreteUniform(1, 6)))),
      logLikelihood: (k) => Math.log(k + 1),
    }),
    logEvidence: 1.011601,
    means: { n: 4.030303, k: 2.686869 },
  },
  {
    name: "a correlated normal",
    model: defineModel({
      prior: (draw) =>
        draw(
          "x",
          multivariateNormal(
            [0, 0],
            [
              [1, 0.9],
              [0.9, 1],
            ],
          ),
        ),
      logLikelihood: (x) => normal(x[0], 1).logDensity(2) + normal(x[1], 1).logDensity(-1),
    }),
    logEvidence: -4.549549,
    means: { "x[0]": 0.46395, "x[1]": 0.191223 },
  },
  {
    name: "an angle seen across the seam",
    model: defineModel({
      prior: (draw) => draw("angle", vonMises(3, 2)),
      logLikelihood: (angle) => vonMises(angle, 5).logDensity(-3),
      quantities: (angle) => ({ sine: Math.sin(angle) }),
    }),
    logEvidence: -0.891919,
    means: { sine: -0.056398 },
  },
  {
    name: "a chance whose mass hugs 0",
    model: defineModel({
      prior: (draw) => draw("p", beta(0.01, 0.01)),
      logLikelihood: (p) => binomial(10, p).logDensity(0),
      quantities: (p) => ({ tiny: p < 1e-20 }),
    }),
    logEvidence: -0.721209,
    means: { tiny: 0.649019 },
  },
])("$name has its exact answers", (problem) => expectAnswers(problem, estimateInMemory(targetOf(problem))));
