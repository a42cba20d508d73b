import type { Target } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { openTask, type TaskState, type TuningState } from "../../tuning/rounds.js";
import { taskKey } from "../stored/layout.js";
import { readObject, writeObject } from "../stored/objects.js";
import type { Store } from "../stored/store.js";
import type { TimeSlice } from "./time-slice.js";

/** A task of a tuning round, finished or under way. */
export interface StoredTask {
  finished: boolean;
  state: TaskState;
  evaluations: number;
  /** The invocations that have worked on it. */
  saves: number;
}

/** One round of tuning, with all that its tasks need. */
export interface Round {
  store: Store;
  target: Target;
  settings: MethodSettings;
  state: TuningState;
}

export function readTask(store: Store, state: TuningState, index: number): Promise<StoredTask | undefined> {
  return readObject(store, "task", taskKey(state.round, index));
}

export function writeTask(store: Store, state: TuningState, index: number, task: StoredTask): Promise<void> {
  return writeObject(store, "task", task, taskKey(state.round, index));
}

/** Works on one task until it is finished or the time slice is over. */
export async function advanceTask(
  { target, settings, state }: Round,
  index: number,
  stored: StoredTask | undefined,
  timeSlice: TimeSlice,
  save: (task: StoredTask) => Promise<void>,
): Promise<StoredTask> {
  const saves = (stored?.saves ?? 0) + 1;
  const outcome = await timeSlice.work(
    () => openTask(target, settings, state, index, stored?.state),
    (saved, evaluations) => save({ finished: false, state: saved, evaluations, saves }),
  );
  return { ...outcome, saves: outcome.finished ? 0 : saves };
}
