import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import type { Meter } from "../../../shared/run/step.js";
import { openRun } from "../../../shared/run/stored/open.js";
import type { Result } from "../../../shared/run/stored/result.js";
import { MemoryStore } from "../../support/memory-store.js";
import { execute, outputsOf, requestFor, SOLO, WIDE } from "./machine.js";

const JOB = { precision: 0.05 };
let expected: Awaited<ReturnType<typeof outputsOf>>;

beforeAll(async () => {
  const store = new MemoryStore();
  await execute(store, requestFor(JOB));
  expected = await outputsOf(store);
});

async function resultIn(store: MemoryStore) {
  return (await openRun(store)).result as Result;
}

async function expectToGoOn(store: MemoryStore) {
  await execute(store, requestFor(JOB));
  expect(await outputsOf(store)).toEqual(expected);
}

describe.each([SOLO, WIDE, { ...WIDE, queues: true, minItemSeconds: 1e-3 }])("a budget of evaluations (%#)", (pace) => {
  it("stops the tours near it, with the precision reached and the way on", async () => {
    const { tuning, tours } = expected.result.evaluations;
    const maxEvaluations = Math.round(tuning + tours / 2);
    const store = new MemoryStore();
    await execute(store, requestFor({ ...JOB, maxEvaluations }), { pace });
    const result = await resultIn(store);
    expect(result.status).toBe("incomplete");
    expect((result.evaluations.tuning + result.evaluations.tours - maxEvaluations) / tours).toBeCloseTo(0, 1);
    expect((await openRun(store)).progress.evaluations).toBeLessThan(maxEvaluations + 1000);
    expect(result.tours.precision).toBeGreaterThan(0.05);
    expect(result.warnings[0].message).toMatch(/at precision 0\.0\d+, where 0\.05 .* higher --max-evaluations/);
    await expectToGoOn(store);
  });

  it("stops tuning too", async () => {
    const maxEvaluations = Math.round(expected.result.evaluations.tuning / 2);
    const store = new MemoryStore();
    await execute(store, requestFor({ ...JOB, maxEvaluations }), { pace });
    const result = await resultIn(store);
    expect(result).toMatchObject({ status: "incomplete", logEvidence: { mean: null }, tours: { count: 0 } });
    expect(result.evaluations.tuning).toBeGreaterThanOrEqual(maxEvaluations);
    expect(result.evaluations.tuning).toBeLessThan(maxEvaluations + 1000);
    expect(result.warnings[0].message).toMatch(/during tuning/);
    await expectToGoOn(store);
  });
});

describe("a budget of dollars", () => {
  /** Every invocation costs a dollar, and seconds next to nothing. */
  const meter: Meter = { read: () => ({ lambdaSeconds: 2, dollars: 1 }), dollarsPerItem: 1, dollarsPerSecond: 1e-6 };

  it.each([3, 8, 14])("of %d is not passed, and the result states the cost", async (maxDollars) => {
    const store = new MemoryStore();
    let invocations = 0;
    await execute(store, requestFor({ ...JOB, maxDollars }), {
      pace: WIDE,
      context: () => ({ meter }),
      invoke: (step) => {
        invocations++;
        return step();
      },
    });
    const { status, run, warnings } = await resultIn(store);
    expect(status).toBe("incomplete");
    expect(run).toMatchObject({ dollars: invocations, lambdaSeconds: 2 * invocations });
    expect(run.dollars).toBeLessThanOrEqual(maxDollars);
    expect(run.dollars).toBeGreaterThanOrEqual(maxDollars - 2);
    expect(warnings[0].message).toMatch(/--max-dollars/);
    await expectToGoOn(store);
  });

  it.each([
    [10, 10],
    [1000, SOLO.maxItemSeconds],
  ])("is charged, for an item that leaves no receipt in a Map of %d s, %d s", async (mapSeconds, charged) => {
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const store = new MemoryStore();
    store.onPut = (key, body) => {
      if (!key.includes("receipts/1-0")) return body;
      vi.setSystemTime(Date.now() + 1000 * mapSeconds);
    };
    const free: Meter = { read: () => ({ lambdaSeconds: 0, dollars: 0 }), dollarsPerItem: 0, dollarsPerSecond: 0.5 };
    await execute(store, requestFor(JOB), { context: () => ({ meter: free }) });
    expect((await resultIn(store)).run).toMatchObject({ lambdaSeconds: charged, dollars: charged / 2 });
  });
});

it("stops before an execution's history is full", async () => {
  const store = new MemoryStore();
  const cursor = await execute(store, requestFor(JOB), { pace: { ...WIDE, maxSteps: 3 } });
  expect(cursor).toMatchObject({ next: "done", steps: 3 });
  expect((await resultIn(store)).warnings[0].message).toMatch(/3 steps/);
  await expectToGoOn(store);
});
