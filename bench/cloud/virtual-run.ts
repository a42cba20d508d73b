import { type OpenedRun, withEstimates } from "../../shared/analysis/opened-run.js";
import type { Data, Model, Target } from "../../shared/model/target.js";
import {
  AWS_TIMES,
  DEFAULT_TIMEOUT_SECONDS,
  INLINE_ITEM_USAGE,
  INLINE_ITEMS,
  ITEM_USAGE,
  lambdaPace,
  marginSeconds,
  STEP_USAGE,
} from "../../shared/planner/lambda.js";
import { dollarsFor, ONE_VCPU_MEGABYTES } from "../../shared/planner/prices.js";
import { type Job, parseJob } from "../../shared/run/job.js";
import type { Cursor, StepContext } from "../../shared/run/step.js";
import { runItem } from "../../shared/run/steps/item.js";
import { reduce } from "../../shared/run/steps/reduce.js";
import { startRun } from "../../shared/run/steps/start.js";
import { tune } from "../../shared/run/steps/tune.js";
import { openRun } from "../../shared/run/stored/open.js";
import { VirtualBucket, VirtualClock } from "./virtual-clock.js";

export interface VirtualMap {
  next: Cursor["next"];
  isInline: boolean;
  items: number;
  /** When the step that planned it ended, and when it did. */
  from: number;
  to: number;
}

export interface VirtualRun {
  run: OpenedRun;
  seconds: number;
  dollars: number;
  maps: VirtualMap[];
}

/** The model, telling `onEvaluation` of each evaluation of its likelihood. */
export function watched(model: Model, onEvaluation: () => void): Model {
  const bind: Model["bind"] = (...data) => {
    const target = model.bind(...data);
    const evaluate: Target["evaluate"] = (x, density, ...more) => {
      target.evaluate(x, density, ...more);
      if (density.logPrior > -Infinity) onEvaluation();
    };
    return Object.assign(Object.create(target), { evaluate });
  };
  return { ...model, bind };
}

/** The prices of so many Lambda seconds and nothing else. */
export const NO_REQUESTS = {
  memoryMegabytes: ONE_VCPU_MEGABYTES,
  invocations: 0,
  stateTransitions: 0,
  s3Reads: 0,
  s3Writes: 0,
};

/**
 * Calls the real steps as the state machine would, one invocation at a time, each from the moment at which AWS is taken
 * to start it. An evaluation takes `evaluationSeconds`, and the engine's own arithmetic nothing.
 */
export async function runVirtually(
  { model, data = {} }: { model: Model; data?: Data },
  job: Partial<Job>,
  evaluationSeconds: number,
  workers: number,
): Promise<VirtualRun> {
  const clock = new VirtualClock();
  const store = new VirtualBucket(clock);
  const slowed = watched(model, () => {
    clock.seconds += evaluationSeconds;
  });
  const usage = { ...NO_REQUESTS, lambdaSeconds: 0 };
  const warm = new Set<string>();
  const invoke = async <T>(process: string, at: number, action: (context: StepContext) => Promise<T>): Promise<T> => {
    const called = at + AWS_TIMES.invocation;
    const begun = called + (warm.has(process) ? 0 : AWS_TIMES.coldStart);
    warm.add(process);
    const endsAt = 1000 * (begun + DEFAULT_TIMEOUT_SECONDS);
    const deadline = endsAt - 1000 * marginSeconds(DEFAULT_TIMEOUT_SECONDS);
    const meter = { read: () => ({ lambdaSeconds: 0, dollars: 0 }), dollarsPerItem: 0, dollarsPerSecond: 0, endsAt };
    const outcome = await clock.run(begun, () =>
      action({ store, model: slowed, pace: lambdaPace(workers), deadline, meter }),
    );
    if (1000 * clock.seconds > endsAt) throw new Error(`${process} timed out.`);
    usage.invocations++;
    usage.lambdaSeconds += clock.seconds - called;
    return outcome;
  };

  const request = { id: "virtual", job: parseJob(job), model: { name: "", sourceHash: "" }, data };
  let cursor = await invoke("tune", 0, () => startRun(store, request));
  const maps: VirtualMap[] = [];
  while (cursor.next !== "done") {
    const { next, items, isInline = false, failure } = cursor;
    if (failure) throw new Error(failure.message);
    if (items.length > (isInline ? INLINE_ITEMS : workers)) throw new Error(`A Map has ${items.length} items.`);
    const from = clock.seconds;
    let to = from;
    for (const item of items) {
      const at = from + (isInline ? 0 : AWS_TIMES.distributedMap) + item * AWS_TIMES.dispatch;
      await invoke(`tour ${item}`, at, (context) => runItem(context, item));
      to = Math.max(to, clock.seconds);
    }
    if (items.length > 0) maps.push({ next, isInline, items: items.length, from, to });
    usage.stateTransitions +=
      STEP_USAGE.stateTransitions + items.length * (isInline ? INLINE_ITEM_USAGE : ITEM_USAGE).stateTransitions;
    const step = next === "tune" || next === "ladders" ? tune : reduce;
    cursor = await invoke(step === tune ? "tune" : "reduce", to, (context) => step(context, cursor));
  }
  const dollars = dollarsFor({ ...usage, ...store.requests }).total;
  const { seconds } = clock;
  return { seconds, dollars, maps, run: withEstimates(await clock.run(seconds, () => openRun(store)), store.place) };
}
