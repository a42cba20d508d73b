import { type BatchState, openBatch } from "../../estimate/batch.js";
import { withTarget } from "../model/pinned.js";
import type { StepContext } from "../step.js";
import { readPaused } from "../stored/batches.js";
import { finishedBatchKey, pausedBatchKey, receiptKey } from "../stored/layout.js";
import { readObject, writeObject } from "../stored/objects.js";
import type { Failure } from "../stored/progress.js";
import { type Receipt, readProgress } from "../stored/progress.js";
import type { Store } from "../stored/store.js";
import { readPausedTasks, type StoredTask, writeTasks } from "../stored/tasks.js";
import { openLane, type Round } from "./lane.js";
import { TimeSlice } from "./time-slice.js";

async function runLane(
  store: Store,
  round: Round,
  { tasks, paused = [] }: { tasks: number[]; paused?: number[] },
  timeSlice: TimeSlice,
): Promise<void> {
  const { state } = round;
  const stored = new Map((await readPausedTasks(store, state, paused)).map((task) => [task.index, task]));
  // An item that comes late may find a later round, with fewer tasks.
  const indices = tasks.filter((index) => index < state.tasks);
  const save = (done: StoredTask[]): Promise<void> => writeTasks(store, state, done);
  await save((await timeSlice.work(() => openLane(round, indices, (index) => stored.get(index)), save)).state);
}

/** True if a tour overran. */
async function runBatch(
  store: Store,
  { target, settings, state }: Round,
  start: number,
  end: number,
  timeSlice: TimeSlice,
): Promise<boolean> {
  const { tuning } = state;
  if (!tuning) return false;
  const stored = await readPaused(store, tuning, start);
  const paused = stored && stored.state.sums.end < end ? stored : undefined;
  const save = (batch: BatchState): Promise<void> =>
    writeObject(store, "pausedBatch", { state: batch, saves: (paused?.saves ?? 0) + 1 }, pausedBatchKey(tuning, start));
  const outcome = await timeSlice.work(() => openBatch(target, settings, tuning, { start, end }, paused?.state), save);
  const { sums } = outcome.state;
  await (sums.end === end
    ? writeObject(store, "batch", sums, finishedBatchKey(tuning, start, end))
    : save(outcome.state));
  return outcome.state.overrun !== undefined;
}

/**
 * Does one item of the Map under way: some tasks of a tuning round, or a batch of tours.
 * If the plan or the tuning is lost it does nothing, and the next step restores them.
 * After a failure or an overrun the later items of the Map are of no use, and a back end may leave them out.
 */
export async function runItem(context: StepContext, index: number): Promise<Failure | "overrun" | undefined> {
  const { store } = context;
  const [progress, state] = await Promise.all([readProgress(store), readObject(store, "tuning")]);
  const item = progress?.plan?.[index];
  if (!progress || !item) return undefined;

  const timeSlice = new TimeSlice(context, item.allowance, progress.job.modelTimeout);
  const handIn = (outcome: Partial<Receipt>): Promise<void> => {
    const { seconds, evaluations, warm } = timeSlice;
    const receipt: Receipt = { seconds, evaluations, warm, cost: context.meter?.read(), ...outcome };
    return writeObject(store, "receipt", receipt, receiptKey(progress.timings.maps, index));
  };
  let overran = false;
  const failure =
    state &&
    (await withTarget(context, progress, async (target) => {
      const round = { target, settings: progress.manifest.settings, state };
      if ("tasks" in item) await runLane(store, round, item, timeSlice);
      else overran = await runBatch(store, round, item.start, item.end, timeSlice);
    }).catch(async (error: unknown) => {
      // A Map passes on only the name of an error. If the store is at fault, that name has to do.
      await handIn({ fault: String(error) }).catch(() => {});
      throw error;
    }));
  await handIn({ failure, overran: overran || undefined });
  return overran ? "overrun" : failure;
}
