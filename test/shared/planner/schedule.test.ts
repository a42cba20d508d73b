import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SimulatedPool } from "../../../shared/planner/schedule.js";

const FREE = { workerStart: 0, batch: 0, dispatch: 0, map: 0, merge: 0 };

describe("dynamic scheduling", () => {
  it("agrees with a plain search for the first free worker", () => {
    const durations = fc.array(fc.integer({ min: 1, max: 100 }), { minLength: 1, maxLength: 60 });
    fc.assert(
      fc.property(durations, fc.integer({ min: 1, max: 12 }), (batches, workers) => {
        const freeAt = new Array(workers).fill(0);
        for (const seconds of batches) freeAt[freeAt.indexOf(Math.min(...freeAt))] += seconds;
        const pool = new SimulatedPool(workers, FREE);
        pool.runMap(batches);
        expect(pool.totals.seconds).toBe(Math.max(...freeAt));
      }),
      { seed: 1 },
    );
  });

  it("pays a cold start once for each worker that is used", () => {
    const pool = new SimulatedPool(3, { ...FREE, workerStart: 10 });
    pool.runMap([1, 1]);
    expect(pool.totals).toMatchObject({ seconds: 11, busySeconds: 22 });
    pool.runMap([1, 1, 1, 1]);
    expect(pool.totals).toMatchObject({ seconds: 22, busySeconds: 36, batches: 6, maps: 2 });
  });

  it("starts batches no faster than the dispatch rate, and bills nobody for the wait", () => {
    const pool = new SimulatedPool(100, { ...FREE, dispatch: 0.5, batch: 0.25, map: 3, merge: 2 });
    pool.runMap(new Array(11).fill(1));
    expect(pool.totals).toMatchObject({ seconds: 5 + 1.25 + 3 + 22, busySeconds: 11 * 1.25 + 3 + 22 });
  });
});
