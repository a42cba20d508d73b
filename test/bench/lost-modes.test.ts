import { expect, test } from "vitest";
import { LOST_MODE_PROBLEMS, RELATIVES } from "../../bench/problems/lost-modes.js";
import { targetOf } from "../../bench/problems/problem.js";

// Worked out apart from the formulas of bench/problems, and rounded as written.
test.each([
  ["small basin", { logEvidence: "-8.9872", inWindow: "0.5000" }],
  ["two widths", { logEvidence: "-35.9488", "x[0]": "0.0000" }],
  ["needle in 9 dimensions", { inWindow: "0.7000" }],
  ["128 equal modes", { logEvidence: "-5.0805", "x[6]": "0.0000" }],
  ["too many modes to list", { logEvidence: "226.191" }],
  ["spike on a slab", { logEvidence: "-9.2092" }],
  ["flag times a vague effect", { logEvidence: "-16.3465", z: "1.0000" }],
  ["flag times a vague effect, summed out", { logEvidence: "-16.3465" }],
  ["prior past the largest double", { logEvidence: "-8.565", z: "0.649" }],
  ["long flat neck", { logEvidence: "-185.0363", isSmall: "0.1421" }],
])("the answers to %s are the known ones", (name, known) => {
  const [{ logEvidence, means }] = LOST_MODE_PROBLEMS.filter((problem) => problem.name === name);
  const answers: Record<string, number> = { logEvidence, ...means };
  for (const [key, text] of Object.entries(known)) {
    expect(answers[key], key).toBeCloseTo(Number(text), text.split(".")[1].length);
  }
});

test.each([...LOST_MODE_PROBLEMS, ...RELATIVES])("$name reports every quantity that has an answer", (problem) => {
  expect(targetOf(problem).quantityNames).toEqual(expect.arrayContaining(Object.keys(problem.means)));
});
