import { describe, expect, test } from "vitest";
import { estimateInMemory } from "../../../../bench/in-memory.js";
import { LOST_MODE_PROBLEMS } from "../../../../bench/problems/lost-modes.js";
import { compare, targetOf } from "../../../../bench/problems/problem.js";
import { normal } from "../../../../shared/model/index.js";
import type { Target } from "../../../../shared/model/target.js";
import { smallestBasin } from "../../../../shared/tuning/search/budget.js";
import type { SearchReach } from "../../../../shared/tuning/tuning.js";
import { expectAnswers } from "../../../support/answers.js";
import { rotatedNormal, type Searched, searchInMemory, shaped } from "../../../support/search.js";

const reachOf = ({ learned }: Searched) => learned.search as SearchReach;
const codesOf = ({ learned }: Searched) => learned.warnings.map(({ code }) => code);

describe("the budget", () => {
  const target = shaped(4, rotatedNormal);
  const costing = (cost: number): Target => Object.create(target, { cost: { value: cost } });
  const byDefault = searchInMemory(target);

  test("pays by default for a basin of 1 in 10,000, and for twice the starts where they are cheap", () => {
    expect(reachOf(byDefault)).toMatchObject({ starts: 80_000, modesFound: 1, isComplete: true, isCutShort: false });
    expect(reachOf(byDefault).smallestBasin).toBeLessThanOrEqual(1e-4);
    expect(codesOf(byDefault)).toEqual([]);
  });

  test("is spent in a few rounds of hundreds of tasks", () => {
    expect(byDefault.tasks.length).toBeLessThanOrEqual(6);
    for (const tasks of byDefault.tasks.slice(1)) {
      expect(tasks).toBeGreaterThanOrEqual(100);
      expect(tasks).toBeLessThan(1000);
    }
  });

  test("cuts the search short where evaluations are dear, and the stated reach shrinks with the starts", () => {
    // 1e10 operations pay for 50,000 evaluations.
    const dear = searchInMemory(costing(2e5));
    const reach = reachOf(dear);
    expect(dear.evaluations).toBeGreaterThan(0.5 * 50_000);
    expect(dear.evaluations).toBeLessThan(1.2 * 50_000);
    expect(reach.isCutShort).toBe(true);
    expect(reach.starts).toBeLessThan(dear.evaluations / 2);
    expect(reach.smallestBasin / reachOf(byDefault).smallestBasin).toBeCloseTo(80_000 / reach.starts, 6);
  });

  test("does not bind a number of starts that was asked for", () => {
    expect(reachOf(searchInMemory(costing(1e9), { search: 3000 }))).toMatchObject({ starts: 3000, isCutShort: false });
  });

  test("of no starts runs no task and states no reach", () => {
    const { tasks, learned } = searchInMemory(target, { search: 0 });
    expect(tasks).toEqual([]);
    expect(learned.search).toBeUndefined();
  });
});

test.each([10, 1000, 40_000, 1e7])("some one of %i starts falls in the smallest basin 19 times in 20", (starts) => {
  const missed = (1 - smallestBasin(starts)) ** starts;
  expect(missed).toBeLessThan(0.05);
  expect(missed).toBeGreaterThan(0.005);
});

test("a few starts promise nothing", () => {
  expect([0, 1, 2].map(smallestBasin)).toEqual([1, 1, 1]);
});

describe("64 modes of equal mass, one in each orthant,", () => {
  const orthants = (positiveSd: number): Target => {
    const [positive, negative] = [normal(3, positiveSd), normal(-3, 0.3)];
    return shaped(6, (x) => x.reduce((total, value) => total + (value > 0 ? positive : negative).logDensity(value), 0));
  };

  test("get a warning if they are unlike and still turning up", () => {
    const searched = searchInMemory(orthants(0.01), { search: 20 });
    expect(reachOf(searched).modesFound).toBeLessThan(64);
    expect(reachOf(searched).isComplete).toBe(false);
    expect(codesOf(searched)).toEqual(["search-incomplete"]);
    expect(searched.learned.warnings[0].message).toMatch(/still turning up.*after 20 starts.*--search \d+/);
  });

  test("take the prior's path if they are alike and still turning up", () => {
    const searched = searchInMemory(orthants(0.3), { search: 20 });
    expect(reachOf(searched).isComplete).toBe(false);
    expect(searched.stage).toMatchObject({ name: "ladders", nrpt: { plan: { path: { reference: "prior" } } } });
    expect(codesOf(searched)).toEqual([]);
  });

  test("are all found by a longer search, with no warning", () => {
    const searched = searchInMemory(orthants(0.01), { search: 2000 });
    expect(reachOf(searched)).toMatchObject({ modesFound: 64, isComplete: true });
    expect(codesOf(searched)).toEqual([]);
  });
});

test("a small basin is found by the search, and lost without it", () => {
  const [problem] = LOST_MODE_PROBLEMS.filter(({ name }) => name === "small basin");
  expectAnswers(problem, estimateInMemory(targetOf(problem)));
  const blind = estimateInMemory(targetOf(problem), { search: 0 });
  for (const { name, z } of compare(problem, blind)) expect(Math.abs(z), name).toBeGreaterThan(10);
});
