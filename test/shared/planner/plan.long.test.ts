import { describe, expect, it } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { activity } from "../../../shared/planner/activity.js";
import { planRun } from "../../../shared/planner/plan.js";
import { DEFAULT_CLOUD, lambdaPlatform } from "../../../shared/planner/platforms.js";
import { dollarsFor } from "../../../shared/planner/prices.js";
import { simulate } from "../../../shared/planner/simulate.js";
import { fitTourTime } from "../../../shared/planner/tour-time.js";

/** A run that needs more tours, whose seconds are exponential with this mean. */
function measured(more, seconds) {
  const sample = Array.from({ length: 1000 }, (_, k) => -seconds * Math.log((k + 0.5) / 1000));
  return {
    tours: { done: 1000, needed: 1000 + more, effectiveness: 0.3 },
    tourTime: fitTourTime(sample, seconds),
    relativeError: 0.05,
  };
}
const cloud = { ...DEFAULT_CLOUD, concurrency: 64 };
const planOf = (measurement, request = {}) => planRun(measurement, { localWorkers: 2, cloud, seed: 1, ...request });

it("prices usage as AWS lists it", () => {
  const usage = {
    lambdaSeconds: 1000,
    memoryMegabytes: 2048,
    invocations: 1e6,
    stateTransitions: 4000,
    s3Writes: 2000,
    s3Reads: 10_000,
  };
  const { lambda, stepFunctions, s3, total } = dollarsFor(usage);
  expect([lambda, stepFunctions, s3, total]).toEqual(
    [0.2266668, 0.1, 0.014, 0.3406668].map((x) => expect.closeTo(x, 9)),
  );
  expect(dollarsFor(usage, { stateTransition: 0 }).stepFunctions).toBe(0);
});

describe("a plan", () => {
  it("shares ten million tours among the workers, at the price of their seconds", () => {
    const { local, pools, lambda, localIsFaster } = planOf(measured(1e7, 0.1));
    expect(local.seconds.mean / 5e5).toBeCloseTo(1, 1);
    // The middle 80% of a relative error of 5% reaches 1.28 of them each way.
    expect(local.seconds.upper / local.seconds.lower).toBeCloseTo(Math.exp(2 * 1.28 * 0.05), 1);
    expect(pools.map(({ workers }) => workers)).toEqual([1, 2, 4, 8, 16, 32, 64]);
    for (const { workers, seconds, dollarsByService } of lambda) {
      expect((seconds.mean * workers) / 1e6).toBeGreaterThan(1);
      expect((seconds.mean * workers) / 1e6).toBeLessThan(1.1);
      expect(dollarsByService.lambda / (1e6 * (1769 / 1024) * 0.0000133334)).toBeCloseTo(1, 1);
    }
    expect(localIsFaster).toBe(false);
  });

  it("waits for the longest tour in a large pool, which costs more under the HPC rule alone", () => {
    const { pools } = planOf(measured(64, 10));
    const [one, all] = [pools[0], pools[6]];
    // The longest of 64 exponential times has mean 1 + 1/2 + … + 1/64 = 4.74 of theirs.
    expect(Math.abs(all.seconds.mean / 47.4 - 1)).toBeLessThan(0.2);
    expect(Math.abs(all.cloudCost.mean / one.cloudCost.mean - 1)).toBeLessThan(0.1);
    expect(all.hpcCost.mean / one.hpcCost.mean).toBeGreaterThan(3.5);
  });

  it("stays local for a short job", () => {
    expect(planOf(measured(1000, 0.001))).toMatchObject({
      localIsFaster: true,
      recommendation: { place: "local", workers: 2 },
    });
  });

  it.each([
    [
      "local, which is free, if it meets the deadline",
      { deadlineSeconds: 6000 },
      { place: "local", withinLimits: true },
    ],
    [
      "the smallest pool that meets the deadline",
      { deadlineSeconds: 1000 },
      { place: "lambda", workers: 16, withinLimits: true },
    ],
    ["the fastest within the budget", { budgetDollars: 1 }, { place: "lambda", workers: 64, withinLimits: true }],
    ["local, if the budget buys nothing", { budgetDollars: 0.1 }, { place: "local", withinLimits: true }],
    ["the nearest, if nothing meets the deadline", { deadlineSeconds: 10 }, { workers: 64, withinLimits: false }],
    [
      "nothing over budget for a deadline",
      { deadlineSeconds: 1000, budgetDollars: 0.1 },
      { place: "local", withinLimits: false },
    ],
  ])("recommends %s", (_, limits, expected) => {
    expect(planOf(measured(1e5, 0.1), limits).recommendation).toMatchObject(expected);
  });

  it("slows Lambda alone by the slowdown, and bills the longer time", () => {
    const [usual, slow] = [1, 2].map((slowdown) => planOf(measured(1e4, 0.1), { cloud: { ...cloud, slowdown } }));
    expect(slow.local).toEqual(usual.local);
    expect(slow.lambda[0].seconds.mean / usual.lambda[0].seconds.mean).toBeCloseTo(2, 1);
    expect(slow.lambda[0].dollars.mean / usual.lambda[0].dollars.mean).toBeCloseTo(2, 1);
  });

  it("is the same for the same seed", () => {
    expect(planOf(measured(500, 1))).toEqual(planOf(measured(500, 1)));
  });

  it("has nothing to schedule once the precision is reached", () => {
    expect(planOf(measured(-100, 1))).toMatchObject({
      tours: { more: 0 },
      pools: [],
      lambda: [],
      local: { seconds: { mean: 0 } },
    });
  });
});

it("carries a tour that outlasts a Lambda into the next Maps, and loses none of it", () => {
  const workload = { tours: 1, tourSeconds: 1000, batchTime: () => 1000 };
  const totals = simulate(workload, lambdaPlatform(10, cloud), randomStream(1, "long"));
  expect(totals).toMatchObject({ workSeconds: 1000, maps: 4, batches: 4 });
});

it("keeps all workers busy through the part of a long run that is not simulated", () => {
  const curve = activity(measured(1e7, 1), 1e7, 8, randomStream(1, "activity"));
  expect(curve.at(-1).seconds / (1e7 / 8)).toBeCloseTo(1, 0);
  for (const { workers } of curve) expect(workers).toBeGreaterThan(6);
});
