import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { TimeSlice } from "../../../shared/run/steps/time-slice.js";
import type { Work } from "../../../shared/sampler/work.js";
import { MemoryStore } from "../../support/memory-store.js";
import { SOLO } from "./machine.js";

/** A clock that only the work moves. */
let now = 0;
beforeEach(() => {
  now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  vi.spyOn(Date, "now").mockImplementation(() => now);
});
afterEach(() => vi.restoreAllMocks());

async function runEndless(
  costOf: (update: number) => number,
  deadline: number,
  evaluations = Number.POSITIVE_INFINITY,
) {
  const work = {
    evaluations: 0,
    advance(pause: () => boolean) {
      do now += costOf(work.evaluations++);
      while (!pause());
      return false;
    },
    save: () => now,
  } satisfies Work<number>;
  const context = { store: new MemoryStore(), pace: { ...SOLO, checkpointSeconds: 10 }, deadline };
  const checkpoints: number[] = [];
  const outcome = await new TimeSlice(context, { seconds: 1e9, evaluations }, 60).work(
    () => work,
    async (at) => void checkpoints.push(at),
  );
  return { ...outcome, checkpoints };
}

it.each([
  ["a fast model", () => 0.01, 500],
  ["a slow model", () => 700, 60_000],
  ["a model that turns slow", (update: number) => (update < 10_000 ? 0.001 : 500), 60_000],
  ["a model that is slow now and then", (update: number) => (update % 50 === 0 ? 2000 : 1), 60_000],
])("stops %s before the deadline, having used most of the time", async (_name, costOf, deadline) => {
  await runEndless(costOf, deadline);
  expect(now).toBeLessThanOrEqual(deadline);
  expect(now).toBeGreaterThan(0.7 * deadline);
});

it("seldom reads the clock for a fast model", async () => {
  const { evaluations } = await runEndless(() => 0.001, 100);
  expect(vi.mocked(performance.now).mock.calls.length).toBeLessThan(evaluations / 10);
});

it("makes one update even when the deadline has passed", async () => {
  expect((await runEndless(() => 1, -1)).evaluations).toBe(1);
});

it("stops within a stride of its evaluations", async () => {
  const { evaluations } = await runEndless(() => 0.001, 1e9, 5000);
  expect(evaluations).toBeGreaterThanOrEqual(5000);
  expect(evaluations).toBeLessThan(5016);
});

it("saves long work now and then", async () => {
  expect((await runEndless(() => 100, 35_000)).checkpoints).toEqual([10_000, 20_000, 30_000]);
});
