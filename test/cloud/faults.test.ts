import { fileURLToPath } from "node:url";
import { DeleteFunctionConcurrencyCommand, LambdaClient, PutFunctionConcurrencyCommand } from "@aws-sdk/client-lambda";
import { describe, expect, inject, it } from "vitest";
import { openCloudRun } from "../../runner/cloud/find-run.js";
import { findDeployment } from "../../runner/cloud/stack.js";
import type { Job } from "../../shared/run/job.js";
import { readProgress } from "../../shared/run/stored/progress.js";
import type { Trouble } from "./models/troubled.js";
import { Execution, until } from "./support/executions.js";
import { bitsOf, hangsOf, run, TROUBLED, trouble } from "./support/local.js";
import { STORMY } from "./support/s3-proxy.js";

const TIMEOUT_SECONDS = 4;
/** On a busy machine a cold start can end with this too, so a test counts on no more than the time-outs that it causes. */
const TIMED_OUT = "Sandbox.Timedout";
const stack = await findDeployment("Short");
const progressOf = async (id: string) => readProgress((await openCloudRun(stack, id)).store);

const start = (data: Trouble, job: Partial<Job> = {}, name?: string) =>
  Execution.start(stack, { model: "troubled", data, precision: 0.5, workers: 1, ...job }, name);

async function expectUndisturbed(execution: Execution, data: Trouble, job: Partial<Job> = {}) {
  const result = await execution.result();
  expect(result.status).toBe("complete");
  expect(bitsOf(result)).toBe(bitsOf(await run({ model: TROUBLED, data, precision: 0.5, ...job, workers: 1 })));
  return result;
}

// These mostly sleep, and stay within the account's ten Lambdas together.
describe.concurrent("with a time-out of 4 s", () => {
  it("tuning and a tour go on through several invocations", async () => {
    // A sweep of 30 parameters takes 100 evaluations or more, and so longer than a Lambda lives.
    const data = trouble({ size: 30, sleeps: 140, sleepMs: 50 });
    const job = { reference: "prior", minEffectiveTours: 10 } as const;
    const execution = await start(data, job);
    await expectUndisturbed(execution, data, job);
    expect((await execution.outputsOf("Tune")).filter(({ cursor }) => cursor.next === "tune").length).toBeGreaterThan(
      1,
    );
    const savesWithinOneTour = (await execution.outputsOf("Reduce")).map(({ cursor }) => cursor.reached[1]);
    expect(Math.max(...savesWithinOneTour)).toBeGreaterThan(1);
  });

  it("functions that crash and time out change no bit, and the lost time is charged", async () => {
    const data = trouble({ once: ["crash", "hang"] });
    const execution = await start(data);
    const result = await expectUndisturbed(execution, data);
    for (const errors of Object.values(await execution.errors())) {
      expect(errors.filter((error) => error !== TIMED_OUT)).toEqual(["Runtime.HandlerError"]);
      expect(errors.slice(errors.indexOf("Runtime.HandlerError"))).toContain(TIMED_OUT);
    }
    expect(result.run.lambdaSeconds).toBeGreaterThan(2 * TIMEOUT_SECONDS);
  });

  it("S3's errors, lost answers, and a damaged and a lost batch change no bit", async () => {
    const data = trouble({});
    await expectUndisturbed(await start(data, {}, STORMY), data);
    const faults = await (await fetch(`${inject("s3Proxy")}/faults`)).json();
    expect(Object.entries(faults as object).filter(([, count]) => count === 0)).toEqual([]);
  });

  it("a model's error is not retried, and reaches the user with its line", async () => {
    const execution = await start(trouble({ always: "throw", where: ["Tour"] }));
    const { error, cause } = await execution.ended();
    expect(error).toBe("InputError");
    expect(cause).toMatch(/the detector is off[\s\S]*troubled\.ts:\d+/);
    const maps = await execution.outputsOf("Tours");
    expect(maps.filter(({ outcomes }) => !outcomes?.includes(TIMED_OUT))).toHaveLength(1);
  });

  it("a model that never returns is stopped by its own time limit", async () => {
    const execution = await start(trouble({ always: "hang" }), { modelTimeout: 0.5 });
    expect(await execution.ended()).toMatchObject({
      error: "InputError",
      cause: expect.stringMatching(/did not return/),
    });
  });

  it.for(["Tune", "Tour"] as const)("one that outlasts the %s function is tried 3 times, and charged", async (only) => {
    const data = trouble({ always: "hang", where: [only] });
    const execution = await start(data, {}, `hang-${only}`);
    const { error, cause } = await execution.ended();
    expect(error).toBe("SystemError");
    expect(cause).toMatch(/timed out after 4 s: the model never returns/);
    const { steps, items } = await execution.errors();
    expect((only === "Tune" ? steps : items).slice(-3)).toEqual(Array(3).fill(TIMED_OUT));
    expect(hangsOf(data)).toBeLessThanOrEqual(3);
    const progress = await progressOf(`hang-${only}`);
    expect(progress?.stage).toBe("failed");
    expect(progress?.cost.lambdaSeconds).toBeGreaterThanOrEqual(3 * TIMEOUT_SECONDS);
  });
});

describe("in an account that may run 10 Lambdas", () => {
  it("a run uses nine; tuning fans out", async () => {
    const data = trouble({ sleeps: 10_000, sleepMs: 1 });
    const job = { precision: 0.03, workers: 40 };
    const execution = await start(data, job);
    const result = await expectUndisturbed(execution, data, job);
    expect(result.run.workers).toBe(9);
    const maps = await execution.outputsOf("Tours");
    expect(Math.max(...maps.map(({ outcomes = [] }) => outcomes.length))).toBe(9);
    expect((await execution.outputsOf("Ladders")).length).toBeGreaterThan(0);
  });

  it("a run that is throttled throughout fails, and resumes from what it has", async () => {
    const lambda = new LambdaClient({});
    const FunctionName = inject("short").TourFunction;
    const data = trouble({});
    await lambda.send(new PutFunctionConcurrencyCommand({ FunctionName, ReservedConcurrentExecutions: 0 }));
    try {
      const execution = await start(data, {}, "throttled");
      expect(await execution.ended()).toMatchObject({ status: "FAILED", error: "SystemError" });
      expect((await execution.outputsOf("Reduce")).slice(1, 3).every(({ backOff }) => backOff > 0)).toBe(true);
    } finally {
      await lambda.send(new DeleteFunctionConcurrencyCommand({ FunctionName }));
    }
    const tuned = await progressOf("throttled");
    const result = await expectUndisturbed(await Execution.start(stack, { id: "throttled" }), data);
    expect(result.run.timings.tuning).toEqual(tuned?.timings.tuning);
  });

  it("a cap in dollars gives an incomplete result within it, which a higher cap completes", async () => {
    const data = trouble({ where: ["Tour"], sleeps: 20_000, sleepMs: 0.2 });
    const job = { precision: 0.02, workers: 2, maxDollars: 0.0012 };
    const execution = await start(data, job, "frugal");
    await until(() => progressOf("frugal"));
    const rival = await (await Execution.start(stack, { id: "frugal" })).ended();
    expect(rival.cause).toMatch(/under way in execution frugal/);

    const stopped = await execution.result();
    expect(stopped.status).toBe("incomplete");
    expect(stopped.warnings[0].message).toMatch(/budget of \$0\.0012.*maxDollars/);
    expect(stopped.run.dollars).toBeGreaterThan(0.5 * job.maxDollars);
    expect(stopped.run.dollars).toBeLessThan(1.2 * job.maxDollars);
    await expectUndisturbed(await Execution.start(stack, { id: "frugal", maxDollars: 1 }), data, { precision: 0.02 });
  });
});

it("a run that a stuck tour repairs gives the local run's bits", async () => {
  const job = { search: 0, precision: 0.01 };
  const result = await (await Execution.start(stack, { model: "hidden-mode", workers: 4, ...job })).result();
  expect(result.tuning.repairs).toBeGreaterThan(0);
  expect(result.logEvidence.mcse).toBeLessThan(0.01);
  expect(Math.abs(result.logEvidence.mean - (12 - Math.log(400)))).toBeLessThan(4 * result.logEvidence.mcse);
  const model = fileURLToPath(new URL("models/hidden-mode.ts", import.meta.url));
  expect(bitsOf(result)).toBe(bitsOf(await run({ model, workers: 1, ...job })));
});
