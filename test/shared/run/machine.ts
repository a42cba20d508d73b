import type { Pace } from "../../../shared/planner/batches.js";
import { type Job, parseJob } from "../../../shared/run/job.js";
import type { Cursor, StepContext } from "../../../shared/run/step.js";
import { runItem } from "../../../shared/run/steps/item.js";
import { reduce } from "../../../shared/run/steps/reduce.js";
import { type RunRequest, startRun } from "../../../shared/run/steps/start.js";
import { tune } from "../../../shared/run/steps/tune.js";
import { sha256 } from "../../../shared/run/stored/codec.js";
import { readResult } from "../../../shared/run/stored/result.js";
import type { Store } from "../../../shared/run/stored/store.js";
import { withoutRun } from "../../support/command.js";

export function bundleWith(logLikelihood = "normal(x, 0.5).logDensity(y)"): string {
  return `const { defineModel, normal } = require("nrst");
    exports.default = defineModel({
      prior: (draw) => ({ x: draw("x", normal(0, 1)) }),
      logLikelihood: ({ x }, { y }) => ${logLikelihood},
    });`;
}

export function requestFor(job: Partial<Job> = {}, bundle = bundleWith()): RunRequest {
  const hash = sha256(bundle);
  return {
    id: "test",
    job: parseJob({ precision: 0.2, ladders: 4, draws: 50, ...job }),
    model: { name: "model.js", sourceHash: hash, bundleHash: hash },
    bundle,
    data: { y: 1 },
  };
}

export const SOLO: Pace = { workers: 1, queues: false, minItemSeconds: 1, maxItemSeconds: 60, checkpointSeconds: 60 };
/** Fans out whatever it can. */
export const WIDE: Pace = { ...SOLO, workers: 3, minItemSeconds: 1e-7 };

export interface Machine {
  pace?: Pace;
  /** Changes each invocation's context. */
  context?: () => Partial<StepContext>;
  /** Stands around each call of a step. */
  invoke?: <T>(step: () => Promise<T>, name: string) => Promise<T>;
  /** Sees each cursor; true stops the machine there. */
  watch?: (cursor: Cursor) => unknown;
}

/** Calls the steps as the state machine does, with the cursor passing through JSON and a Map's items in reverse. */
export async function follow(store: Store, first: Cursor, machine: Machine = {}): Promise<Cursor> {
  const { pace = SOLO, invoke = (step) => step() } = machine;
  const context = () => ({ store, pace, deadline: Date.now() + 60_000, ...machine.context?.() });
  let cursor = first;
  while (cursor.next !== "done" && cursor.next !== "failed" && (await machine.watch?.(cursor)) !== true) {
    for (const item of cursor.items.toReversed()) await invoke(() => runItem(context(), item), `item ${item}`);
    const step = cursor.next === "tune" || cursor.next === "ladders" ? tune : reduce;
    const input = JSON.stringify(cursor);
    cursor = await invoke(() => step(context(), JSON.parse(input)), step.name);
  }
  return cursor;
}

export async function execute(store: Store, request = requestFor(), machine: Machine = {}): Promise<Cursor> {
  return follow(store, await startRun(store, request), machine);
}

/** The result outside `run`, and the draws. */
export async function outputsOf(store: Store) {
  return {
    result: withoutRun(await readResult(store)),
    draws: Buffer.from((await store.get("draws.csv")) ?? "").toString(),
  };
}
