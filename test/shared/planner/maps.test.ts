import { expect, it } from "vitest";
import { localPace } from "../../../shared/planner/batches.js";
import { lambdaPace } from "../../../shared/planner/lambda.js";
import { isWorthDividing, mapForRound } from "../../../shared/planner/maps.js";

it.each([
  ["a second of work stays in the step", 1, 200, undefined],
  ["one task stays in the step", 1000, 1, undefined],
  ["ten seconds go to an inline Map", 10, 8, { isInline: true, workers: 8 }],
  ["minutes fill an inline Map", 200, 200, { isInline: true, workers: 40 }],
  ["long items leave the history alone", 2000, 8, { isInline: false, workers: 8 }],
  ["an hour stops where starting an item takes longer than it saves", 3600, 1e5, { isInline: false, workers: 599 }],
  ["a day takes every worker", 86_400, 1e5, { isInline: false, workers: 1000 }],
])("%s", (_, work, tasks, expected) => {
  const map = mapForRound(work, tasks, lambdaPace(1000));
  expect(map && { isInline: map.isInline, workers: map.workers }).toEqual(expected);
});

it("divides a round of populations only for a slow model with workers to spare", () => {
  const round = { tasks: 8, evaluations: 1e5, passes: 19, particles: 192 };
  expect(isWorthDividing(round, 0.1, lambdaPace(1000))).toBe(true);
  expect(isWorthDividing(round, 1e-4, lambdaPace(1000))).toBe(false);
  expect(isWorthDividing(round, 0.1, lambdaPace(8))).toBe(false);
  expect(isWorthDividing(round, 1e-6, localPace(64))).toBe(false);
});
