import { describe, expect, it } from "vitest";
import { estimateInMemory } from "../../../bench/in-memory.js";
import { withEstimates } from "../../../shared/analysis/opened-run.js";
import { type BatchState, openBatch } from "../../../shared/estimate/batch.js";
import { stepLimit } from "../../../shared/estimate/overrun.js";
import { overturnedBy } from "../../../shared/estimate/unfinished.js";
import { pausedBatchKey } from "../../../shared/run/stored/layout.js";
import { readObject, writeObject } from "../../../shared/run/stored/objects.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { finishWork } from "../../../shared/sampler/work.js";
import type { MemoryStore } from "../../support/memory-store.js";
import {
  blind,
  blindRun,
  codesOf,
  EXACT,
  expected,
  expectSameBits,
  first,
  HEIGHT,
  request,
  settings,
  target,
} from "./blind.js";
import { execute, outputsOf } from "./machine.js";

const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

async function storePaused(store: MemoryStore, state: BatchState) {
  const { tuning = blind } = await openRun(store);
  await writeObject(store, "pausedBatch", { state, saves: 1 }, pausedBatchKey(tuning, state.sums.start));
}

describe("a tour that finds what tuning missed", () => {
  it("stops its batch at the limit, with the point where it is stuck", () => {
    expect(first.sums.end).toBeGreaterThan(100);
    expect(first.overrun?.point[0]).toBeGreaterThan(3.3);
    expect(first.overrun?.evaluations).toBeGreaterThan(stepLimit(blind));
  });

  it("repairs the run, which then is right", () => {
    const { status, tuning, logEvidence, quantities } = expected.result;
    expect([status, tuning.repairs]).toEqual(["complete", 1]);
    expect(logEvidence.mcse).toBeLessThan(0.02);
    expect(Math.abs(logEvidence.mean - HEIGHT - Math.log(EXACT.shelfMass))).toBeLessThan(4 * logEvidence.mcse);
    expect(quantities.x.mcse).toBeLessThan(0.01);
    expect(Math.abs(quantities.x.mean - EXACT.shelfMean)).toBeLessThan(4 * quantities.x.mcse);
  });

  it("counts the tours that were given up as tuning", async () => {
    const store = await blindRun();
    let calls = 0;
    await execute(store, request(), { watch: ({ next }) => next === "tune" && calls++ > 0 });
    const spent = first.sums.evaluations + (first.overrun?.evaluations ?? 0);
    expect(await readObject(store, "tuning")).toMatchObject({ repairs: 1, evaluations: blind.evaluations + spent });
    expect(await readObject(store, "progress")).toMatchObject({ stage: "tuning", repairs: 1, tours: { needed: 0 } });
  });

  it("leaves no error on a mode's weight or along the path, if it is left out", () => {
    const { result } = expected;
    const { modes, evidencePath } = overturnedBy(0, { ...result, evidencePath: [{ ...result.logEvidence, beta: 1 }] });
    expect([modes?.[0].weight.mcse, evidencePath?.[0].mcse]).toEqual([Number.NaN, Number.NaN]);
  });

  it("does so in memory too", () => {
    expect(expected.result).toMatchObject(plain(estimateInMemory(target, settings, blind)));
  });

  it("repairs a finished run that is extended, whose old result is then out of date", async () => {
    const store = await blindRun();
    await execute(store, request({ precision: 1 }));
    expect((await outputsOf(store)).result).toMatchObject({ status: "complete", tuning: { repairs: 0 } });
    let calls = 0;
    await execute(store, request(), { watch: ({ next }) => next === "tune" && calls++ > 0 });
    expect(await openRun(store)).toMatchObject({ result: undefined, sums: undefined });
    await expectSameBits({}, store);
  });

  it("is not acted on while it lies beyond the wave", async () => {
    const store = await blindRun();
    await storePaused(store, first);
    await execute(store, request({ precision: 1 }));
    expect((await outputsOf(store)).result).toMatchObject({ status: "complete", tuning: { repairs: 0 } });
  });
});

describe("a run that a budget stops", () => {
  const stopAfter = async (store: MemoryStore, evaluations: number) => {
    await execute(store, request({ maxEvaluations: blind.evaluations + evaluations }));
    const { result } = await outputsOf(store);
    expect(result.status).toBe("incomplete");
    return result;
  };

  it("keeps its errors before the stuck tour, and has none from early in that tour on", async () => {
    const store = await blindRun();
    const before = await stopAfter(store, first.sums.evaluations - 100);
    expect(before.logEvidence.mcse).toBeLessThan(0.1);
    expect(codesOf(before)).not.toContain("unfinished-tour");

    const within = await stopAfter(store, first.sums.evaluations + 100);
    expect(within.tours).toMatchObject({ count: first.sums.end, precision: null });
    expect(within.quantities.x).toMatchObject({ mcse: null, ess: null, interval: [null, null] });
    expect(codesOf(within).slice(0, 2)).toEqual(["incomplete", "unfinished-tour"]);

    store.objects.delete("result.json");
    expect(withEstimates(await openRun(store), "").estimates?.logEvidence.mcse).toBeNaN();
    await expectSameBits({}, store);
  });

  it("within the stuck tour is repaired even if it goes on at a precision that needs no such tour", async () => {
    const store = await blindRun();
    await stopAfter(store, first.sums.evaluations + 100);
    await execute(store, request({ precision: 1 }));
    expect((await outputsOf(store)).result).toMatchObject({ status: "complete", tuning: { repairs: 1 } });
  });

  it("has no errors if a batch beyond a gap overran", async () => {
    const store = await blindRun();
    const start = first.sums.end - 1;
    const state = finishWork(openBatch(target, settings, blind, { start, end: start + 10 }));
    await storePaused(store, state);
    const result = await stopAfter(store, first.sums.evaluations >> 1);
    expect(result.tours.count).toBeLessThan(start);
    expect(result.logEvidence.interval).toEqual([null, null]);
  });
});
