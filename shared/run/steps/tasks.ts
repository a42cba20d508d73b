import type { Target } from "../../model/target.js";
import type { MethodSettings } from "../../sampler/settings.js";
import { openTask, type TaskState, type TuningState } from "../../tuning/rounds.js";
import { readObject, writeObject } from "../stored/codec.js";
import { taskKey } from "../stored/layout.js";
import type { Store } from "../stored/store.js";
import type { Shift } from "./time-slice.js";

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
  return readObject<StoredTask>(store, taskKey(state.round, index));
}

export function writeTask(store: Store, state: TuningState, index: number, task: StoredTask): Promise<void> {
  return writeObject(store, taskKey(state.round, index), task);
}

/** Works on one task until it is finished or the shift is over. */
export async function advanceTask(
  { target, settings, state }: Round,
  index: number,
  stored: StoredTask | undefined,
  shift: Shift,
  save: (task: StoredTask) => Promise<void>,
): Promise<StoredTask> {
  const saves = (stored?.saves ?? 0) + 1;
  const outcome = await shift.work(
    () => openTask(target, settings, state, index, stored?.state),
    (saved, evaluations) => save({ finished: false, state: saved, evaluations, saves }),
  );
  return { ...outcome, saves: outcome.finished ? 0 : saves };
}
