import type { TaskState, TuningState } from "../../tuning/rounds.js";
import { inOrder } from "./in-order.js";
import { finishedTasksKey, pausedTaskKey, roundPrefix, TASKS } from "./layout.js";
import { readObject, writeObject } from "./objects.js";
import type { Store } from "./store.js";

const READS_AT_ONCE = 16;

/** A task of a tuning round, finished or under way. */
export interface StoredTask {
  index: number;
  finished: boolean;
  state: TaskState;
  evaluations: number;
  /** The invocations that have worked on it, while it is under way. */
  saves: number;
}

async function readAll(store: Store, keys: string[]): Promise<StoredTask[]> {
  const tasks: StoredTask[] = [];
  for await (const [, stored = []] of inOrder(keys, (key) => readObject(store, "task", key), READS_AT_ONCE)) {
    for (const task of stored) tasks.push(task);
  }
  return tasks;
}

/** Those of these tasks that were stored while under way. */
export function readPausedTasks(store: Store, state: TuningState, indices: number[]): Promise<StoredTask[]> {
  const keys = indices.map((index) => pausedTaskKey(state, index));
  return readAll(store, keys);
}

/** What the store holds of each task of the round. A task that ran twice may be in two objects, with the same bits. */
export async function readTasks(store: Store, state: TuningState): Promise<(StoredTask | undefined)[]> {
  const tasks: (StoredTask | undefined)[] = Array.from({ length: state.tasks });
  if (tasks.length === 0) return tasks;
  const keys = new Set((await store.list(TASKS)).filter((key) => key.startsWith(roundPrefix(state))));
  const groups = [...keys].filter((key) => /-\d+\.json$/.test(key));
  for (const task of await readAll(store, groups)) tasks[task.index] = task;
  const paused = [...tasks.keys()].filter((index) => !tasks[index] && keys.has(pausedTaskKey(state, index)));
  for (const task of await readPausedTasks(store, state, paused)) tasks[task.index] = task;
  return tasks;
}

/** Stores the finished ones of these tasks as one object, and each other by itself. */
export async function writeTasks(store: Store, state: TuningState, tasks: StoredTask[]): Promise<void> {
  const group = tasks.filter(({ finished }) => finished);
  if (group.length > 0) {
    await writeObject(store, "task", group, finishedTasksKey(state, group[0].index, group[group.length - 1].index));
  }
  for (const task of tasks) {
    if (!task.finished) await writeObject(store, "task", [task], pausedTaskKey(state, task.index));
  }
}
