// Whole runs with a truncated and an ordered prior. The answers are from SciPy, by quadrature.
import { it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { type Problem, targetOf } from "../../../bench/problems/problem.js";
import * as nrst from "../../../shared/model/index.js";
import { expectAnswers } from "../../support/answers.js";

const { defineModel, normal, ordered, truncated } = nrst;
const MIXED = [-2.6, -2.1, -1.9, -1.4, 1.4, 1.9, 2.1, 2.6];

const withPrior = <Value>(prior: nrst.Distribution<Value>, logLikelihood: (x: Value) => number) =>
  defineModel({ prior: (draw) => draw("x", prior), logLikelihood });

it.each<Problem>([
  {
    // Returning −∞ below the bound would give a third of this evidence.
    name: "the upper third of a normal",
    model: withPrior(truncated(normal(0, 1), 0.4307273, Infinity), (x) => normal(x, 0.2).logDensity(1.5)),
    logEvidence: -0.921667,
    means: { x: 1.442308 },
  },
  {
    // Sorting two independent draws would leave both with a mean of 0.
    name: "the ordered means of a mixture",
    model: withPrior(ordered(normal(0, 3), 2), (means) =>
      MIXED.reduce(
        (sum, y) => sum + nrst.logSumExp(means.map((mean) => normal(mean, 0.5).logDensity(y))) - Math.LN2,
        0,
      ),
    ),
    logEvidence: -15.036474,
    means: { "x[0]": -1.986207, "x[1]": 1.986207 },
  },
])("$name has its exact answers", (problem) => expectAnswers(problem, estimateInMemory(targetOf(problem))));
