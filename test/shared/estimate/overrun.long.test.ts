import { expect, it } from "vitest";
import { CELLS } from "../../../bench/coverage/cells.js";
import { tuneInMemory } from "../../../bench/in-memory.js";
import { targetOf } from "../../../bench/problems/problem.js";
import { openBatch } from "../../../shared/estimate/batch.js";
import { stepLimit } from "../../../shared/estimate/overrun.js";
import { DEFAULT_SETTINGS } from "../../../shared/sampler/settings.js";
import { finishWork } from "../../../shared/sampler/work.js";

const TOURS = 20_000;
const cells = CELLS.filter(({ problem, settings }) => !problem.dataFile && settings.precision === 0.1);

it.each(cells)("no tour of $problem.name from $settings.reference takes a fifth of the limit", (cell) => {
  const [target, settings] = [targetOf(cell.problem), { ...DEFAULT_SETTINGS, ...cell.settings }];
  const tuning = tuneInMemory(target, settings);
  const range = { start: 0, end: TOURS, limit: stepLimit(tuning) / 5 };
  expect(finishWork(openBatch(target, settings, tuning, range)).sums.end).toBe(TOURS);
});
