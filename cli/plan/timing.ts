import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import type { OpenedRun } from "../../runner/folder/stored-run.js";
import { Pool } from "../../runner/local/thread-pool.js";
import { ModelError } from "../../shared/errors.js";
import { TIMING_SECONDS } from "../../shared/run/steps/time-tours.js";
import { addTiming, type Timing } from "../../shared/run/stored/result.js";
import type { RunPlan } from "./run-plan.js";

/** Once threads have worked this long each, their warming up no longer shows in the run's own timing. */
const SETTLED_SECONDS = 10;

/** Whether the run's own timing is too short to trust, and the forecast long enough to be worth a better one. */
export function needsTiming({ manifest, timings }: OpenedRun, { local }: RunPlan): boolean {
  const threads = Math.min(local.workers, availableParallelism());
  return (
    manifest.model.bundleHash !== undefined &&
    (timings.warmTours?.seconds ?? 0) < SETTLED_SECONDS * threads &&
    local.seconds.mean > 2 * TIMING_SECONDS
  );
}

/** Times the run's tours on all its workers at once, because cores slow each other down. The folder is only read. */
export async function timeHere(folder: string, workers: number): Promise<Timing> {
  const pool = new Pool(Math.min(workers, availableParallelism()), () => {});
  const total: Timing = { seconds: 0, evaluations: 0 };
  const time = async (lane: number): Promise<void> => {
    const answer = await pool.call(lane, { step: "time", item: lane, folder: resolve(folder), workers });
    if (answer && "message" in answer) {
      throw new ModelError(`${answer.message}\nThis was met while timing more tours. --no-timing plans without them.`);
    }
    if (answer && "seconds" in answer) addTiming(total, answer);
  };
  try {
    await Promise.all(Array.from({ length: pool.size }, (_, lane) => time(lane)));
    return total;
  } finally {
    await pool.close();
  }
}
