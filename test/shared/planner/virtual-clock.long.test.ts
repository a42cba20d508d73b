import { expect, it } from "vitest";
import { runVirtually } from "../../../bench/cloud/virtual-run.js";
import { estimateInMemory } from "../../../bench/in-memory.js";
import banana from "../../../examples/paper/banana.js";
import { planOf } from "../../../shared/analysis/run-plan.js";
import { DEFAULT_CLOUD } from "../../../shared/planner/platforms.js";

const JOB = { search: 2000 };
const EVALUATION_SECONDS = 0.05;
const alone = estimateInMemory(banana.bind({}), JOB);
const trial = await runVirtually({ model: banana }, JOB, EVALUATION_SECONDS, 1000);

it("a slow model's annealing spreads over its particles, in both kinds of Map, to the bits of one thread", () => {
  const { formatVersion: _, status: __, run: ___, ...estimates } = trial.run.result ?? {};
  expect(estimates).toEqual(JSON.parse(JSON.stringify(alone)));
  const tuning = trial.maps.filter(({ next }) => next === "ladders");
  expect(tuning.length).toBeGreaterThan(alone.tuning.rounds + 5);
  expect(new Set(trial.maps.map(({ isInline }) => isInline)).size).toBe(2);
  expect(trial.maps.length - tuning.length).toBe(1);
});

it.each([
  ["the same run", JOB, 1, 1000],
  ["a faster model on few workers", JOB, 0.05, 16],
  ["a larger search and a tighter precision", { search: 20_000, precision: 0.05 }, 1, 300],
])("the plan of %s is within a quarter of its time and dollars", async (_, job, slowdown, concurrency) => {
  const real = await runVirtually({ model: banana }, job, slowdown * EVALUATION_SECONDS, concurrency);
  const cloud = { ...DEFAULT_CLOUD, concurrency, slowdown };
  const planned = planOf(trial.run, { precision: 0.1, ...job }, { localWorkers: 1, cloud })?.plan.newRun?.lambda.at(-1);
  expect(Math.abs((planned?.seconds.mean ?? 0) / real.seconds - 1)).toBeLessThan(0.25);
  expect(Math.abs((planned?.dollars.mean ?? 0) / real.dollars - 1)).toBeLessThan(0.25);
});
