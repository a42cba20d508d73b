import { localPace } from "../../shared/planner/batches.js";
import type { Cursor, StepContext } from "../../shared/run/step.js";
import { runItem } from "../../shared/run/steps/item.js";
import { reduce } from "../../shared/run/steps/reduce.js";
import { timeTours } from "../../shared/run/steps/time-tours.js";
import { tune } from "../../shared/run/steps/tune.js";
import type { Failure } from "../../shared/run/stored/progress.js";
import type { Timing } from "../../shared/run/stored/result.js";
import { FolderStore } from "../folder/store.js";

/** One call of a step, as it is sent to a thread. */
export type Call = { folder: string; workers: number } & (
  | { step: "tune" | "reduce"; cursor: Cursor }
  | { step: "item" | "time"; item: number }
);

export type Answer = Cursor | Failure | "overrun" | Timing | undefined;

/** Runs the steps: on worker threads, or on the calling thread. A slot is the index of one of its `size` threads. */
export interface Caller {
  readonly size: number;
  /** Calls on one slot must not overlap. */
  call(slot: number, call: Call): Promise<Answer>;
  /** Asks the slot's call to save its work and return. */
  interrupt(slot: number): void;
  close(): Promise<void>;
}

/** Threads have no time limit, but a step returns after this long so that the work left is planned again. */
const STEP_MS = 600_000;

export function callStep(
  call: Call,
  hooks: Pick<StepContext, "model" | "interrupted" | "onEvaluations">,
): Promise<Answer> {
  const store = new FolderStore(call.folder);
  const context = { ...hooks, store, pace: localPace(call.workers), deadline: Date.now() + STEP_MS };
  if ("item" in call) return (call.step === "item" ? runItem : timeTours)(context, call.item);
  return (call.step === "tune" ? tune : reduce)(context, call.cursor);
}
