import { expect, test } from "vitest";
import { measureCoverage, seedsOf } from "../../bench/coverage/trials.js";
import { boundary, conflict, discreteIndex, observed } from "../../bench/problems/awkward.js";
import { sum } from "../../shared/math/statistics.js";

const SEEDS = 50;
/** These models have one mode each, and the default search would take most of a run's time. */
const SEARCH = 200;

test("95% intervals cover 95% at precision 0.5, and healthy runs are seldom warned", () => {
  const problems = [boundary, conflict, discreteIndex, observed("one observation", 0, 2, 2, 1)];
  const cells = problems
    .flatMap((problem) => ["auto", "prior"].map((reference) => [problem, reference]))
    .map(([problem, reference], cell) =>
      measureCoverage(problem, { reference, precision: 0.5, search: SEARCH }, seedsOf(cell, SEEDS)),
    );
  const runs = SEEDS * cells.length;
  const error = Math.sqrt((0.95 * 0.05) / runs);
  // One interval a run in each count, so that they are independent.
  for (const position of [0, 1]) {
    const covered = sum(cells.map((cell) => Object.values(cell.covered)[position]));
    expect(Math.abs(covered / runs - 0.95)).toBeLessThan(3 * error);
  }
  expect(sum(cells.map(({ warned }) => warned)) / runs).toBeLessThan(0.05);
});
