import { expect } from "vitest";
import { compare, type Problem } from "../../bench/problems/problem.js";
import type { Estimates } from "../../shared/estimate/estimates.js";

/** Each answer within 4 standard errors, with those capped so that a wide interval cannot pass. */
export function expectAnswers(
  problem: Problem,
  estimates: Estimates,
  { evidenceCap = 0.05, sdShareCap = 0.06 } = {},
): void {
  for (const { name, z, mcse } of compare(problem, estimates)) {
    expect(Math.abs(z), `${problem.name}: ${name}`).toBeLessThan(4);
    const cap = name === "log evidence" ? evidenceCap : sdShareCap * estimates.quantities[name].sd;
    expect(mcse, `${problem.name}: the error of ${name}`).toBeLessThan(cap);
  }
}
