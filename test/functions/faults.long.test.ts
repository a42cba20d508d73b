import { afterEach, describe, expect, it, vi } from "vitest";
import { THROTTLED } from "../../functions/steps/causes.js";
import { afterThrottling, backOffSeconds } from "../../functions/steps/throttling.js";
import { DEFAULT_CLOUD, lambdaDollars } from "../../shared/planner/platforms.js";
import type { Totals } from "../../shared/planner/schedule.js";
import type { Json } from "../infra/synthesize.js";
import { s3Error } from "./account.js";
import { account, begin, bucket, catalog, complete, invoke, job, stored } from "./harness.js";

const TIMEOUT_SECONDS = 3;
const step = (state: Json, retries = 0) => {
  const name = state.cursor.next === "tune" || state.cursor.next === "ladders" ? "tune" : "reduce";
  return invoke(name, { step: name, state, retries });
};
const runItems = async ({ run, cursor }: Json) => {
  for (const item of cursor.items) await invoke("tour", { run, item });
};
const costOf = (id: string) => stored(`runs/${id}/progress.json`).content.cost;

/** A run about to start its first Map of tours, on a clock that moves only when told to. */
async function beforeTours(id: string): Promise<Json> {
  let state = await begin(id, { ...job, search: 0, precision: 0.05 });
  while (state.cursor.next !== "tours") {
    await runItems(state);
    state = await step(state);
  }
  vi.useFakeTimers({ toFake: ["Date"] });
  vi.spyOn(process, "uptime").mockReturnValue(0);
  return state;
}
const wait = (seconds: number) => vi.setSystemTime(Date.now() + 1000 * seconds);

afterEach(() => {
  vi.useRealTimers();
  vi.spyOn(process, "uptime").mockRestore();
  account.intercept = undefined;
});

describe("work that never started", () => {
  const mapError = { Error: "States.Runtime", Cause: "not authorized to perform: states:StartExecution" };
  it.each([
    ["failed", () => ({ mapError }), /States\.Runtime.*not authorized to perform: states:StartExecution/],
    ["throttled", (items: number[]) => ({ outcomes: items.map(() => THROTTLED) }), /kept throttling/],
    [
      "throttled-unknown",
      () => ({ mapError: { Error: "Lambda.Unknown", Cause: "TooManyRequestsException: Rate Exceeded." } }),
      /kept throttling.*Rate Exceeded/,
    ],
    ["refused", (items: number[]) => ({ outcomes: items.map(() => "Lambda.AWSLambdaException") }), /Lambda refused/],
  ])("in a %s Map is charged no time, and the run fails with the cause", async (id, ending, cause) => {
    let state = await beforeTours(id);
    const before = costOf(id);
    while (state.cursor.next === "tours") {
      wait(60);
      state = await step({ ...state, ...ending(state.cursor.items) });
    }
    expect(costOf(id).lambdaSeconds).toBe(before.lambdaSeconds);
    const notice = await complete(state);
    expect(notice).toMatchObject({ id, error: "SystemError", cause: expect.stringMatching(cause) });
    expect(notice.cause).not.toMatch(/memory|budget/);
  });

  it("as in a step that Lambda turned away, is not charged either", async () => {
    const state = await beforeTours("waited");
    await runItems(state);
    const before = costOf("waited");
    wait(600);
    await step(state, 8);
    expect(costOf("waited").lambdaSeconds).toBe(before.lambdaSeconds);
  });
});

describe("an item of a Distributed Map is charged 4 state transitions, and one of an inline Map 1,", () => {
  const TRANSITION = 0.025 / 1000;

  it("in its receipt", async () => {
    const { run, cursor } = await beforeTours("transitions");
    const charged = async (isInline?: true) => {
      await invoke("tour", { run, item: 0, isInline });
      return stored(`scratch/${run.id}/receipts/${cursor.map}-0.json`).content.cost.dollars;
    };
    // The first call also pays for the start-up, and for reading the model.
    await charged();
    expect(((await charged()) - (await charged(true))) / TRANSITION).toBeCloseTo(4 - 1, 1);
  });

  it("and if it left none", async () => {
    const state = await beforeTours("lost-transitions");
    const { items } = state.cursor;
    const objects = new Map(account.objects);
    const charged = async (isInline: boolean, ending: object) => {
      for (const [key, bytes] of objects) account.objects.set(key, bytes);
      return (await step({ ...state, cursor: { ...state.cursor, isInline }, ...ending })).cursor.cost.dollars;
    };
    const unstarted = { mapError: { Error: "States.Runtime" } };
    // The first call leaves objects behind that the others find.
    await charged(false, unstarted);
    const base = await charged(false, unstarted);
    const outcomes = items.map(() => THROTTLED);
    expect(((await charged(false, { outcomes })) - base) / items.length / TRANSITION).toBeCloseTo(4, 1);
    expect(((await charged(true, { outcomes })) - base) / items.length / TRANSITION).toBeCloseTo(1, 1);
  });

  it("as in a plan", () => {
    const totals = { batches: 1010, inlineBatches: 10, maps: 0, busySeconds: 0 } as Totals;
    expect(lambdaDollars(totals, DEFAULT_CLOUD).stepFunctions / TRANSITION).toBeCloseTo(4 * 1000 + 10);
  });
});

describe("a step that is tried again", () => {
  it("charges no receipt twice, though it could not delete them", async () => {
    const state = await beforeTours("undeleted");
    let uptime = 0;
    // Each reading is a second later, so each item costs one.
    vi.spyOn(process, "uptime").mockImplementation(() => uptime++);
    await runItems(state);
    vi.spyOn(process, "uptime").mockReturnValue(0);
    const before = costOf("undeleted").lambdaSeconds;
    const receipts = [...account.objects.keys()].filter((key) => key.includes("undeleted/receipts"));
    const billed = receipts.map((key) => stored(key.slice(bucket.length + 1)).content.cost.lambdaSeconds);
    expect(Math.min(...billed)).toBeGreaterThanOrEqual(1);

    account.intercept = (call) => call === "DeleteObjects" && { Errors: [{ Key: "k", Message: "Internal" }] };
    await expect(step(state)).rejects.toThrow(/Could not delete/);
    account.intercept = undefined;
    await step(state, 1);
    expect(costOf("undeleted").lambdaSeconds).toBeCloseTo(before + billed.reduce((a, b) => a + b), 9);
  });

  it("charges the attempt that died, up to its time-out", async () => {
    const state = await beforeTours("died");
    await runItems(state);
    const before = costOf("died").lambdaSeconds;
    account.intercept = (_, { Key }) => {
      if (Key?.includes("/tours/")) throw s3Error("SlowDown", 503);
    };
    await expect(step(state)).rejects.toThrow();
    account.intercept = undefined;
    wait(60);
    await step(state, 1);
    expect(costOf("died").lambdaSeconds).toBeCloseTo(before + TIMEOUT_SECONDS, 9);
  });
});

it("an item's own error reaches the user in its words", async () => {
  let state = await beforeTours("worded");
  account.intercept = (call, { Key }) => {
    if (call === "PutObject" && Key.includes("/tours/")) throw new Error("The key is disabled.");
  };
  while (state.cursor.next === "tours") {
    await expect(runItems(state)).rejects.toThrow();
    state = await step({ ...state, outcomes: ["Error"] });
  }
  expect((await complete(state)).cause).toMatch(/The key is disabled/);
});

it("a model's asset that is gone is named as such, and not as a refusal", async () => {
  const state = await begin("collected", { ...job, data: { ...job.data, other: 1 } });
  account.intercept = (_, { Bucket }) => {
    if (Bucket === catalog.bucket) throw s3Error("AccessDenied", 403);
  };
  await expect(step(state)).rejects.toThrow(/is missing.*Start the run again with its model/);
  await expect(begin("uncatalogued", job)).rejects.toThrow(/list of models.*Deploy the stack again/);
});

it("a second delivery of a firing does nothing, and a pasted input is a run of its own", async () => {
  const firing = { ...job, latest: "nightly", scheduledAt: "2030-03-22T18:59:43Z" };
  const id = "nightly-20300322T185943Z";
  expect((await begin("one", firing)).run.id).toBe(id);
  expect((await begin("one", firing)).run.id).toBe(id);
  const before = new Map(account.objects);
  expect((await begin("two", firing)).output).toMatchObject({ id, status: "duplicate" });
  expect(account.objects).toEqual(before);
  expect((await begin("pasted", { ...firing, scheduledAt: "<aws.scheduler.scheduled-time>" })).run.id).toBe("pasted");
});

it("the notice of a refused input names the run that was asked for", async () => {
  expect(await complete(await begin("execution", { id: "meant", precision: 7 }))).toMatchObject({ id: "meant" });
});

it("a run narrows to the room that throttling leaves, widens again, and waits out a full account", () => {
  const outcomes = (admitted: number, throttled: number) => [
    ...Array(admitted).fill(0),
    ...Array(throttled).fill(THROTTLED),
  ];
  let run = afterThrottling({ id: "r", workers: 900 }, outcomes(600, 300));
  const widths = [run.workers];
  for (let map = 0; map < 3; map++) {
    run = afterThrottling(run, outcomes(run.workers, 0));
    widths.push(run.workers);
  }
  expect(widths).toEqual([600, 750, 900, 900]);
  expect(afterThrottling(run, outcomes(0, 900)).workers).toBe(900);
  expect(backOffSeconds(1, outcomes(0, 900))).toBeGreaterThanOrEqual(60);
  expect(backOffSeconds(1, ["Runtime.ExitError"])).toBeLessThanOrEqual(4);
});
