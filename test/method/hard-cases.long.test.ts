import { expect, test } from "vitest";
import { estimateInMemory } from "../../bench/in-memory.js";
import { HARD_PROBLEMS } from "../../bench/problems/all.js";
import { cutOff, observed } from "../../bench/problems/awkward.js";
import { targetOf } from "../../bench/problems/problem.js";
import { expectAnswers } from "../support/answers.js";

const cases = HARD_PROBLEMS.map((problem) => [problem.name, problem]);
const SLOW_FROM_PRIOR = /[58] dimensions|thin ridge/;

test.each(cases)("%s, with default settings", (_, problem) => {
  expectAnswers(problem, estimateInMemory(targetOf(problem)));
});

test.each(cases.filter(([name]) => !SLOW_FROM_PRIOR.test(name)))("%s, from the prior", (_, problem) => {
  const estimates = estimateInMemory(targetOf(problem), { reference: "prior", precision: 0.5 });
  expectAnswers(problem, estimates, { evidenceCap: 0.1, sdShareCap: 0.1 });
});

test("a thin support is found on every seed", () => {
  const problem = cutOff("thin support", 0.001, -Infinity);
  for (let seed = 2; seed <= 6; seed++) {
    const estimates = estimateInMemory(targetOf(problem), { seed, precision: 0.5 });
    expectAnswers(problem, estimates, { evidenceCap: 0.1, sdShareCap: 0.1 });
  }
});

test.each(["auto", "prior"])("a large constant leaves the cost alone (reference %s)", (reference) => {
  const [plain, ...shifted] = [0, 1e7, -1e7].map((constant) => {
    const { evaluations } = estimateInMemory(targetOf(observed("", 0, 2, 2, 1, constant)), { reference });
    return evaluations.tuning + evaluations.tours;
  });
  for (const cost of shifted) expect(cost / plain).toBeCloseTo(1, 1);
});
