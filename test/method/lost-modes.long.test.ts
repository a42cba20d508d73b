import { expect, test } from "vitest";
import { estimateInMemory } from "../../bench/in-memory.js";
import { LOST_MODE_PROBLEMS, RELATIVES } from "../../bench/problems/lost-modes.js";
import { targetOf } from "../../bench/problems/problem.js";
import type { Estimates } from "../../shared/estimate/estimates.js";
import { expectAnswers } from "../support/answers.js";

const cases = [...LOST_MODE_PROBLEMS, ...RELATIVES].map((problem) => [problem.name, problem]);
const MANY_MODES = /egg box|too many modes|512 equal modes/;

function expectHeldAtLimit({ warnings }: Estimates, parameter: string): void {
  const warning = warnings.find(({ code }) => code === "value-at-limit");
  expect(warning?.message).toMatch(new RegExp(`^${parameter} is (above|below) `));
}

test.each(cases.filter(([name]) => !MANY_MODES.test(name)))("%s, with default settings", (name, problem) => {
  const estimates = estimateInMemory(targetOf(problem));
  const means = problem.beyondDoubles ? {} : { ...problem.means };
  if (problem.beyondDoubles) expectHeldAtLimit(estimates, problem.beyondDoubles);
  if (name.endsWith("past the largest double")) expectHeldAtLimit(estimates, "v");
  // A flag that is certain has no spread by which to cap its error.
  if (means.z === 1) {
    expect(estimates.quantities.z.mean).toBe(1);
    expect(estimates.quantities.z.mcse).toBeLessThan(0.005);
    delete means.z;
  }
  expectAnswers({ ...problem, means }, estimates);
});

// These take the prior's path, whose tours are dear, so the precision is loose.
test.each(cases.filter(([name]) => MANY_MODES.test(name)))("%s, on the prior's path", (_, problem) => {
  const estimates = estimateInMemory(targetOf(problem), { precision: 0.22 });
  expect(estimates.tuning.reference).toBe("prior");
  expect(estimates.search?.isComplete).toBe(false);
  expect(estimates.warnings).toEqual([]);
  expectAnswers(problem, estimates, { evidenceCap: 0.11, sdShareCap: 0.13 });
});
