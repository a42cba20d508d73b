import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { resumeRun, startRun } from "../../../shared/run/steps/start.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { MemoryStore } from "../../support/memory-store.js";
import { bundleWith, execute, follow, outputsOf, requestFor, WIDE } from "./machine.js";

const finished = new MemoryStore();
beforeAll(() => execute(finished));

describe("the same place again", () => {
  it.each([
    ["another model", requestFor({}, bundleWith("0")), /another model/],
    ["other data", { ...requestFor(), data: { y: 2 } }, /on other data \(it has .*"y"/],
    ["another seed", requestFor({ seed: 2 }), /seed 1, not 2/],
    ["another confidence", requestFor({ confidence: 0.9 }), /confidence 0.95, not 0.9/],
    ["a setting that was left open", requestFor({ levels: 4 }), /levels left open, not 4/],
  ])("refuses %s, and writes nothing", async (_what, request, message) => {
    const store = finished.copy();
    const refusal = await startRun(store, request).catch((error) => error);
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.message).toMatch(message);
    expect(store.objects).toEqual(finished.objects);
  });

  it.each([0.2, 0.5])("returns the finished result at precision %d", async (precision) => {
    const store = finished.copy();
    expect((await startRun(store, requestFor({ precision, workers: 7, maxEvaluations: 1 }))).next).toBe("done");
    expect(store.objects).toEqual(finished.objects);
  });

  it("adds tours at a tighter precision, and keeps the tuning", async () => {
    const [store, other] = [finished.copy(), finished.copy()];
    await execute(store, requestFor({ precision: 0.08 }));
    await follow(other, await resumeRun(other, { precision: 0.08 }), { pace: WIDE });
    const [before, after] = [await outputsOf(finished), await outputsOf(store)];
    expect(after.result.tours.precision).toBeLessThanOrEqual(0.08);
    expect(after.result.tours.count).toBeGreaterThan(4 * before.result.tours.count);
    expect(store.objects.get("tuning.json")).toBe(finished.objects.get("tuning.json"));
    expect((await openRun(store)).timings.tours.evaluations).toBe(after.result.evaluations.tours);
    expect(await outputsOf(other)).toEqual(after);
  });

  it("does not finish a long wave when a looser precision is asked for", async () => {
    const store = finished.copy();
    await execute(store, requestFor({ precision: 0.0001 }), { watch: ({ next }) => next === "tours" });
    await execute(store, requestFor());
    expect(await outputsOf(store)).toEqual(await outputsOf(finished));
  });

  it("keeps the stored bundle when another release compiles the same sources differently", async () => {
    const store = finished.copy();
    const later = requestFor({ precision: 0.1 }, "throw new Error('the new bundle')");
    const cursor = await execute(store, {
      ...later,
      model: { ...later.model, sourceHash: requestFor().model.sourceHash },
    });
    expect(cursor.next).toBe("done");
    expect(await store.list("models/")).toEqual(await finished.list("models/"));
  });
});

describe("openRun", () => {
  it("merges the batches of an interrupted run, and holds back a result that they have left behind", async () => {
    const store = finished.copy();
    const before = await openRun(store);
    expect(before.sums?.end).toBe(before.result?.tours.count);
    const crash = new Error("killed");
    let items = 0;
    const invoke = <T>(step: () => Promise<T>, name: string) => {
      if (name.startsWith("item")) items++;
      return items > 0 && name === "reduce" ? Promise.reject(crash) : step();
    };
    await expect(execute(store, requestFor({ precision: 0.1 }), { pace: WIDE, invoke })).rejects.toBe(crash);
    const after = await openRun(store);
    expect(after.sums?.end).toBe(after.progress.tours.needed);
    expect(after.result).toBeUndefined();
  });

  it("refuses a place with no run", () => expect(openRun(new MemoryStore())).rejects.toThrow(/holds no run/));
});
