import { describe, expect, it, onTestFinished } from "vitest";
import { openBatch } from "../../../shared/estimate/batch.js";
import { MOST_REPAIRS, stepLimit } from "../../../shared/estimate/overrun.js";
import { readObject } from "../../../shared/run/stored/objects.js";
import { finishWork } from "../../../shared/sampler/work.js";
import type { MemoryStore } from "../../support/memory-store.js";
import { blind, blindRun, codesOf, expectSameBits, request, settings, targetOf, tuneBlind } from "./blind.js";
import { execute, type Machine, outputsOf, SOLO, WIDE } from "./machine.js";

describe("a repair gives the same bits", () => {
  it.each([WIDE, { ...WIDE, queues: true, minItemSeconds: 1e-3 }])(
    "on 3 workers, with no setback and no scratch left (queues: $queues)",
    async (pace) => {
      const { cursor, store } = await expectSameBits({ pace, watch: ({ fruitless }) => expect(fruitless).toBe(0) });
      expect(cursor.setbacks).toBe(0);
      expect(await store.list("scratch/")).toEqual([]);
    },
  );

  it.each([SOLO, WIDE])("when $workers workers pause within the stuck tour", async (pace) => {
    const store = await blindRun();
    let pauses = 0;
    store.onPut = (_key, body) => {
      if (Buffer.from(body).includes('"lowest"')) pauses++;
      return body;
    };
    let clock = 0;
    const { now } = performance;
    performance.now = () => clock++;
    onTestFinished(() => {
      performance.now = now;
    });
    await expectSameBits({ pace: { ...pace, maxItemSeconds: 2 } }, store);
    expect(pauses).toBeGreaterThan(0);
  });

  it("when every step runs twice in a row", () => expectSameBits({ pace: WIDE, invoke: (step) => step().then(step) }));

  it("when every step runs twice at once", () =>
    expectSameBits({ pace: WIDE, invoke: async (step) => (await Promise.all([step(), step()]))[0] }));

  it("when the sums and batches that it gave up are written again before every later step", async () => {
    const store = await blindRun();
    const stale = new Map<string, Uint8Array>();
    let isRepaired = false;
    store.onPut = (key, body) => {
      isRepaired ||= key === "tuning.json";
      if (!isRepaired && /^(sums|scratch\/tours)/.test(key)) stale.set(key, body);
      return body;
    };
    let lateSums = 2;
    const watch: Machine["watch"] = ({ next }) => {
      if (!isRepaired) return;
      const withSums = next === "tours" && lateSums-- > 0;
      for (const [key, body] of stale) if (withSums || key !== "sums.json") store.objects.set(key, body);
    };
    await expectSameBits({ pace: { ...WIDE, queues: true, minItemSeconds: 1e-3 }, watch }, store);
    expect(stale.size).toBeGreaterThan(2);
  });

  it("when the run is killed after any write", async () => {
    const store = await blindRun();
    const snapshots: MemoryStore[] = [];
    store.onPut = (key, body) => {
      if (!/receipts|scratch\/tuning/.test(key)) snapshots.push(store.copy());
      return body;
    };
    await execute(store, request(), { pace: { ...WIDE, workers: 2 } });
    expect(snapshots.length).toBeGreaterThan(10);
    for (const snapshot of snapshots) await expectSameBits({}, snapshot);
  });
});

describe("repairs are bounded:", () => {
  it("a tuning that stays blind ends the run as incomplete, with no errors", async () => {
    const store = await blindRun();
    const watch: Machine["watch"] = async () => {
      const state = await readObject(store, "tuning");
      if (state && !state.tuning) await tuneBlind(store, state.repairs);
    };
    expect((await execute(store, request(), { watch })).next).toBe("done");
    const { result } = await outputsOf(store);
    expect(result).toMatchObject({ status: "incomplete", tuning: { repairs: MOST_REPAIRS } });
    expect(codesOf(result).slice(0, 2)).toEqual(["incomplete", "unfinished-tour"]);
    expect(result.warnings[0].message).toMatch(/not returned after 1,000,000 steps/);
    for (const estimate of [result.logEvidence, result.quantities.x]) {
      expect(estimate).toMatchObject({ mean: expect.any(Number), mcse: null, interval: [null, null] });
    }
    await execute(store, request(), { pace: WIDE });
    expect((await outputsOf(store)).result).toEqual(result);
  });

  it("once none is left, tours that are long but end are counted", () => {
    const batchAfter = (repairs: number) =>
      finishWork(openBatch(targetOf(8), settings, { ...blind, repairs }, { start: 0, end: 20_000 }));
    expect(batchAfter(MOST_REPAIRS - 1).overrun).toBeDefined();
    const { sums } = batchAfter(MOST_REPAIRS);
    expect(sums.end).toBe(20_000);
    expect(sums.longestTour).toBeGreaterThan(stepLimit(blind));
  });

  it("a repair whose write is always lost fails the run", async () => {
    const store = await blindRun();
    store.onPut = (key, body) => (key === "tuning.json" ? undefined : body);
    expect((await execute(store, request())).failure).toMatchObject({ kind: "system" });
  });
});
