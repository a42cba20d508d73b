import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import type { OpenedRun } from "../../shared/analysis/opened-run.js";
import { type RunPlan, SETTLED_SECONDS } from "../../shared/analysis/run-plan.js";
import { InputError, ModelError } from "../../shared/errors.js";
import { TIMING_SECONDS } from "../../shared/run/steps/time-tours.js";
import { addTiming, type Timing } from "../../shared/run/stored/result.js";
import { ThreadPool } from "./thread-pool.js";

/** Whether the run's own timing is too short to trust, and the forecast long enough to be worth a better one. */
export function needsTiming({ timings }: OpenedRun, { local }: RunPlan): boolean {
  const threads = Math.min(local.workers, availableParallelism());
  return (timings.warmTours?.seconds ?? 0) < SETTLED_SECONDS * threads && local.seconds.mean > 2 * TIMING_SECONDS;
}

/**
 * Executes the model stored in a run's folder, to time its tours. All workers run at once, because cores slow each
 * other down. The folder is only read.
 */
export async function timeStoredModel({ folder, manifest }: OpenedRun, workers: number): Promise<Timing> {
  if (!manifest.model.bundleHash) {
    throw new InputError(`${folder} was run from a model object, so it holds no model to time. Leave out --timing.`);
  }
  const pool = new ThreadPool(Math.min(workers, availableParallelism()), () => {});
  const total: Timing = { seconds: 0, evaluations: 0 };
  const time = async (slot: number): Promise<void> => {
    const answer = await pool.call(slot, { step: "time", item: slot, folder: resolve(folder), workers });
    if (typeof answer !== "object") return;
    if ("message" in answer) {
      throw new ModelError(`${answer.message}\nThis was met while timing more tours. --no-timing plans without them.`);
    }
    if ("seconds" in answer) addTiming(total, answer);
  };
  try {
    await Promise.all(Array.from({ length: pool.size }, (_, slot) => time(slot)));
    return total;
  } finally {
    await pool.close();
  }
}
