import { type BatchState, openBatch } from "../../estimate/batch.js";
import type { TuningState } from "../../tuning/rounds.js";
import { withTarget } from "../model/pinned.js";
import { readObject, writeObject } from "../stored/codec.js";
import { finishedBatchKey, KEYS, pausedBatchKey, receiptKey } from "../stored/layout.js";
import { readProgress } from "../stored/progress.js";
import type { Timing } from "../stored/result.js";
import { type PausedBatch, readPaused } from "./batches.js";
import type { Cost, Failure, StepContext } from "./step.js";
import { advanceTask, type Round, readTask, type StoredTask, writeTask } from "./tasks.js";
import { Shift } from "./time-slice.js";

/** What an item leaves for the step after its Map, which sees none of the Map's results. */
export interface Receipt extends Timing {
  warm?: Timing;
  cost?: Cost;
  failure?: Failure;
}

async function runTasks(round: Round, tasks: number[], shift: Shift): Promise<void> {
  const { store, state } = round;
  for (const index of tasks) {
    if (shift.over || index >= state.tasks) return;
    const stored = await readTask(store, state, index);
    if (stored?.finished) continue;
    const save = (task: StoredTask): Promise<void> => writeTask(store, state, index, task);
    await save(await advanceTask(round, index, stored, shift, save));
  }
}

async function runBatch(
  { store, target, settings, state }: Round,
  start: number,
  end: number,
  shift: Shift,
): Promise<void> {
  const { tuning } = state;
  if (!tuning) return;
  const stored = await readPaused(store, start);
  const paused = stored && stored.state.sums.end < end ? stored : undefined;
  const save = (batch: BatchState): Promise<void> =>
    writeObject<PausedBatch>(store, pausedBatchKey(start), { state: batch, saves: (paused?.saves ?? 0) + 1 });
  const outcome = await shift.work(() => openBatch(target, settings, tuning, { start, end }, paused?.state), save);
  const { sums } = outcome.state;
  await (sums.end === end ? writeObject(store, finishedBatchKey(start, end), sums) : save(outcome.state));
}

/**
 * Does one item of the Map under way: a lane of tuning tasks, or a batch of tours.
 * If the plan or the tuning is lost it does nothing, and the next step restores them.
 */
export async function runItem(context: StepContext, index: number): Promise<Failure | undefined> {
  const { store } = context;
  const [progress, state] = await Promise.all([readProgress(store), readObject<TuningState>(store, KEYS.tuning)]);
  const item = progress?.plan?.[index];
  if (!progress || !item) return undefined;

  const shift = new Shift(context, item.allowance, progress.job.modelTimeout);
  const failure =
    state &&
    (await withTarget(context, progress, (target) => {
      const round = { store, target, settings: progress.manifest.settings, state };
      return "tasks" in item ? runTasks(round, item.tasks, shift) : runBatch(round, item.start, item.end, shift);
    }));
  const receipt: Receipt = {
    seconds: shift.seconds,
    evaluations: shift.evaluations,
    warm: shift.warm,
    cost: context.meter?.read(),
    failure,
  };
  await writeObject(store, receiptKey(progress.timings.maps, index), receipt);
  return failure;
}
