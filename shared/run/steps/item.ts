import { type BatchState, openBatch } from "../../estimate/batch.js";
import { withTarget } from "../model/pinned.js";
import type { StepContext } from "../step.js";
import { readPaused } from "../stored/batches.js";
import { finishedBatchKey, pausedBatchKey, receiptKey } from "../stored/layout.js";
import { readObject, writeObject } from "../stored/objects.js";
import type { Failure } from "../stored/progress.js";
import { type Receipt, readProgress } from "../stored/progress.js";
import { advanceTask, type Round, readTask, type StoredTask, writeTask } from "./tasks.js";
import { TimeSlice } from "./time-slice.js";

async function runTasks(round: Round, tasks: number[], timeSlice: TimeSlice): Promise<void> {
  const { store, state } = round;
  for (const index of tasks) {
    if (timeSlice.over || index >= state.tasks) return;
    const stored = await readTask(store, state, index);
    if (stored?.finished) continue;
    const save = (task: StoredTask): Promise<void> => writeTask(store, state, index, task);
    await save(await advanceTask(round, index, stored, timeSlice, save));
  }
}

async function runBatch(
  { store, target, settings, state }: Round,
  start: number,
  end: number,
  timeSlice: TimeSlice,
): Promise<void> {
  const { tuning } = state;
  if (!tuning) return;
  const stored = await readPaused(store, start);
  const paused = stored && stored.state.sums.end < end ? stored : undefined;
  const save = (batch: BatchState): Promise<void> =>
    writeObject(store, "pausedBatch", { state: batch, saves: (paused?.saves ?? 0) + 1 }, pausedBatchKey(start));
  const outcome = await timeSlice.work(() => openBatch(target, settings, tuning, { start, end }, paused?.state), save);
  const { sums } = outcome.state;
  await (sums.end === end ? writeObject(store, "batch", sums, finishedBatchKey(start, end)) : save(outcome.state));
}

/**
 * Does one item of the Map under way: some tasks of a tuning round, or a batch of tours.
 * If the plan or the tuning is lost it does nothing, and the next step restores them.
 */
export async function runItem(context: StepContext, index: number): Promise<Failure | undefined> {
  const { store } = context;
  const [progress, state] = await Promise.all([readProgress(store), readObject(store, "tuning")]);
  const item = progress?.plan?.[index];
  if (!progress || !item) return undefined;

  const timeSlice = new TimeSlice(context, item.allowance, progress.job.modelTimeout);
  const failure =
    state &&
    (await withTarget(context, progress, (target) => {
      const round = { store, target, settings: progress.manifest.settings, state };
      return "tasks" in item
        ? runTasks(round, item.tasks, timeSlice)
        : runBatch(round, item.start, item.end, timeSlice);
    }));
  const receipt: Receipt = {
    seconds: timeSlice.seconds,
    evaluations: timeSlice.evaluations,
    warm: timeSlice.warm,
    cost: context.meter?.read(),
    failure,
  };
  await writeObject(store, "receipt", receipt, receiptKey(progress.timings.maps, index));
  return failure;
}
