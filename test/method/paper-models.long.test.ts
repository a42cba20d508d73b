import { expect, test } from "vitest";
import { estimateInMemory } from "../../bench/in-memory.js";
import { PAPER_PROBLEMS, REFERENCE_DIR, withData } from "../../bench/problems/paper.js";
import { targetOf } from "../../bench/problems/problem.js";
import { expectAnswers } from "../support/answers.js";

const SDS = {
  gaussian: { "x[0]": 0.8944 },
  banana: { "x[0]": 3.1623 },
  funnel: { "x[0]": 3 },
  hierarchical: { mu: 2.4297, sigma2: 0.24794 },
  mrna: { log10T0: 0.00112, log10Kappa: 0.002449, log10Beta: 0.29097 },
  weibull: { c: 0.081481 },
  xy: { energy: 6.12 },
};

test.for(PAPER_PROBLEMS)("$name has its known answers", async (paperProblem, { skip }) => {
  skip(Boolean(paperProblem.dataFile && !REFERENCE_DIR), "the paper's data need NRST_REFERENCE_DIR");
  const problem = await withData(paperProblem);
  // xy takes a minute at the default precision, where `npm run bench` checks it.
  const isLoose = problem.name === "xy";
  const estimates = estimateInMemory(targetOf(problem), isLoose ? { precision: 0.5, minEffectiveTours: 100 } : {});
  expectAnswers(problem, estimates, isLoose ? { evidenceCap: 0.11 } : {});
  for (const [name, sd] of Object.entries(SDS[problem.name])) {
    expect(Math.abs(estimates.quantities[name].sd / sd - 1)).toBeLessThan(4 / Math.sqrt(1500));
  }
});
