import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { randomStream } from "../../../shared/math/random.js";
import { failRun } from "../../../shared/run/accounts/ledger.js";
import type { Cursor } from "../../../shared/run/step.js";
import { openRun } from "../../../shared/run/stored/open.js";
import { readProgress } from "../../../shared/run/stored/progress.js";
import { MemoryStore } from "../../support/memory-store.js";
import { bundleWith, execute, type Machine, outputsOf, requestFor, SOLO, WIDE } from "./machine.js";

const finished = new MemoryStore();
let expected: Awaited<ReturnType<typeof outputsOf>>;

beforeAll(async () => {
  await execute(finished);
  expected = await outputsOf(finished);
});

async function expectSameBits(machine: Machine, store = new MemoryStore()) {
  const cursor = await execute(store, requestFor(), machine);
  expect(cursor.failure).toBeUndefined();
  expect(await outputsOf(store)).toEqual(expected);
  return cursor;
}

function flipped(body: Uint8Array) {
  const copy = Buffer.from(body);
  copy[copy.length - 20] ^= 1;
  return copy;
}

describe("a run", () => {
  it("finds the conjugate posterior and its evidence", () => {
    const { quantities, logEvidence, status } = expected.result;
    expect(status).toBe("complete");
    expect(quantities.x.mcse).toBeLessThan(0.03);
    expect(Math.abs(quantities.x.mean - 0.8)).toBeLessThan(4 * quantities.x.mcse);
    expect(logEvidence.mcse).toBeLessThan(0.06);
    expect(Math.abs(logEvidence.mean + 0.4 + Math.log(2.5 * Math.PI) / 2)).toBeLessThan(4 * logEvidence.mcse);
  });

  it("leaves no scratch", async () => {
    expect(await finished.list("scratch/")).toEqual([]);
  });

  it("gives the same bits through Maps of ladders and tours, never wider than its workers", async () => {
    const maps: Cursor[] = [];
    await expectSameBits({ pace: WIDE, watch: (cursor) => void maps.push(cursor) });
    for (const kind of ["ladders", "tours"]) {
      expect(Math.max(...maps.filter(({ next }) => next === kind).map(({ items }) => items.length))).toBe(3);
    }
  });

  it("keeps to the job's own workers", async () => {
    const widths: number[] = [];
    await execute(new MemoryStore(), requestFor({ workers: 2 }), {
      pace: WIDE,
      watch: ({ items }) => void widths.push(items.length),
    });
    expect(Math.max(...widths)).toBe(2);
  });

  it("gives the same bits where items queue", () =>
    expectSameBits({ pace: { ...WIDE, queues: true, minItemSeconds: 1e-4 } }));

  it.each([SOLO, WIDE])(
    "gives the same bits when $workers workers get a few hundred updates an invocation",
    async (pace) => {
      const store = new MemoryStore();
      const written = new Set<string>();
      store.onPut = (key, body) => {
        if (/paused/.test(key) && Buffer.from(body).includes("underWay")) written.add("within a tour");
        if (Buffer.from(body).includes('"finished":false')) written.add("within a task");
        return body;
      };
      let calls = 0;
      let clock = 0;
      const { now } = performance;
      performance.now = () => clock++;
      onTestFinished(() => {
        performance.now = now;
      });
      // Every third deadline has passed already, which allows one update.
      await expectSameBits(
        { pace: { ...pace, maxItemSeconds: 0.7 }, context: () => (calls++ % 3 ? {} : { deadline: 0 }) },
        store,
      );
      expect([...written].sort()).toEqual(["within a task", "within a tour"]);
    },
  );

  it("lets the reducer stop at its deadline and go on", async () => {
    const sequence: string[] = [];
    let reducing = false;
    await expectSameBits({
      pace: WIDE,
      invoke: (step, name) => {
        reducing = name === "reduce";
        return step();
      },
      context: () => (reducing ? { deadline: 0 } : {}),
      watch: ({ next }) => void sequence.push(next),
    });
    expect(sequence.join(" ")).toContain("tours reduce reduce");
  });
});

describe("faults change no bit:", () => {
  it("every step runs twice in a row", () => expectSameBits({ pace: WIDE, invoke: (step) => step().then(step) }));

  it("every step runs twice at once", () =>
    expectSameBits({ pace: WIDE, invoke: async (step) => (await Promise.all([step(), step()]))[0] }));

  it("two executions share the store", async () => {
    const store = new MemoryStore();
    await Promise.all([
      expectSameBits({ pace: WIDE }, store),
      execute(store, requestFor(), { pace: { ...WIDE, workers: 2 } }),
    ]);
    expect(await outputsOf(store)).toEqual(expected);
  });

  it("one write in five fails, and the step is retried", async () => {
    const store = new MemoryStore();
    const random = randomStream(1, "faults");
    const retried: Machine["invoke"] = async (step, name) => {
      store.onPut = (_key, body) => {
        if (random.uniform() < 0.2) throw new Error("SlowDown");
        return body;
      };
      return step().catch((error) => (error.message === "SlowDown" ? retried(step, name) : Promise.reject(error)));
    };
    await expectSameBits({ pace: WIDE, invoke: retried }, store);
  });

  const kinds = [/^scratch\/tuning/, /^scratch\/tours/, /^scratch\/receipts/, /^tuning/, /^sums/, /^progress/];
  it.each(kinds.flatMap((kind) => [[kind, "lost"] as const, [kind, "damaged"] as const]))(
    "two writes of %s are %s",
    async (kind, fate) => {
      const store = new MemoryStore();
      let seen = 0;
      store.onPut = (key, body) => {
        if (!kind.test(key) || ![1, 2].includes(seen++)) return body;
        return fate === "lost" ? undefined : flipped(body);
      };
      await expectSameBits({ pace: WIDE }, store);
      expect(seen).toBeGreaterThan(1);
    },
  );

  it("any one file of a finished run is lost or damaged, and the run is started again", async () => {
    for (const [key, body] of finished.objects) {
      for (const replacement of [undefined, flipped(body), body.subarray(0, 30)]) {
        const store = finished.copy();
        if (replacement) store.objects.set(key, replacement);
        else store.objects.delete(key);
        await expectSameBits({}, store);
      }
    }
  });

  it("the run is cancelled before any step, and started again without its scratch", async () => {
    const store = new MemoryStore();
    const snapshots: MemoryStore[] = [];
    await execute(store, requestFor(), { pace: WIDE, watch: () => void snapshots.push(store.copy()) });
    expect(snapshots.length).toBeGreaterThan(4);
    for (const snapshot of snapshots) {
      await snapshot.delete(await snapshot.list("scratch/"));
      await expectSameBits({}, snapshot);
    }
  });
});

describe("a run gives up", () => {
  it.each([/^scratch\/tours/, /^scratch\/tuning/, /^tuning/])(
    "when %s is damaged every time, and can go on later",
    async (kind) => {
      const store = new MemoryStore();
      store.onPut = (key, body) => (kind.test(key) ? flipped(body) : body);
      const cursor = await execute(store, requestFor(), { pace: WIDE });
      expect(cursor.failure).toMatchObject({ kind: "system", message: expect.stringMatching(/\d times/) });
      expect(cursor.steps).toBeLessThan(40);
      store.onPut = (_key, body) => body;
      await expectSameBits({}, store);
    },
  );

  it("with the same model error on any number of workers", async () => {
    const request = requestFor({}, bundleWith("x > 1.5 && x < 1.51 ? NaN : normal(x, 0.5).logDensity(y)"));
    const store = new MemoryStore();
    const [solo, wide] = [await execute(new MemoryStore(), request), await execute(store, request, { pace: WIDE })];
    expect(solo.failure).toMatchObject({ kind: "input", message: expect.stringMatching(/NaN.*\n.*x = 1\.50/) });
    expect(wide.failure).toEqual(solo.failure);
    expect(await readProgress(store)).toMatchObject({ stage: "failed", failure: solo.failure });
  });

  it.each([
    ["when it runs", bundleWith("{ while (x > 2.5); return 0; }")],
    ["when it loads", `for (;;); ${bundleWith()}`],
  ])("on a model that never returns %s", async (_when, bundle) => {
    const { random } = Math;
    const { failure } = await execute(new MemoryStore(), requestFor({ modelTimeout: 0.2 }, bundle));
    expect(failure).toMatchObject({ kind: "input", message: expect.stringMatching(/did not return within/) });
    expect(Math.random).toBe(random);
  });

  it("before loading a bundle that does not match its hash", async () => {
    const store = new MemoryStore();
    const request = requestFor({}, `${bundleWith()} // not yet loaded by any test`);
    store.onPut = (key, body) => (key.startsWith("models/") ? Buffer.from("globalThis.loaded = true") : body);
    await expect(execute(store, request)).rejects.toThrow(/does not match the hash/);
    expect("loaded" in globalThis).toBe(false);
  });

  it("when its back end says so", async () => {
    const store = new MemoryStore();
    await execute(store, requestFor(), { watch: ({ next }) => next === "tours" });
    await failRun({ store, pace: SOLO, deadline: 0 }, { kind: "system", message: "The reducer ran out of memory." });
    expect((await openRun(store)).progress).toMatchObject({ stage: "failed", failure: { message: /memory/ } });
    await expectSameBits({}, store);
  });
});
