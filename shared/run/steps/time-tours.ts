import { type BatchState, openBatch } from "../../estimate/batch.js";
import { withTarget } from "../model/pinned.js";
import type { StepContext } from "../step.js";
import { readObject } from "../stored/objects.js";
import type { Failure } from "../stored/progress.js";
import { readProgress } from "../stored/progress.js";
import type { Timing } from "../stored/result.js";
import { TimeSlice } from "./time-slice.js";

/** V8 takes this long over its compiling when every core is busy. The time after it is what counts. */
const WARM_UP_SECONDS = 1.5;
const TIMED_SECONDS = 2.5;
export const TIMING_SECONDS = WARM_UP_SECONDS + TIMED_SECONDS;
/** Each lane times tours of its own, so far along that they keep as few draws as those of a long run. */
const LANE_TOURS = 2 ** 32;

/** Times the tours of a tuned run on this thread, once its code is warm. Stores nothing, and counts no tour. */
export async function timeTours(context: StepContext, lane: number): Promise<Timing | Failure | undefined> {
  const { store } = context;
  const progress = await readProgress(store);
  const tuning = (await readObject(store, "tuning"))?.tuning;
  if (!progress || !tuning) return undefined;
  const range = { start: (lane + 1) * LANE_TOURS, end: (lane + 2) * LANE_TOURS, limit: Infinity };
  let timing: Timing | undefined;
  const failure = await withTarget(context, progress, async (target) => {
    let state: BatchState | undefined;
    for (const seconds of [WARM_UP_SECONDS, TIMED_SECONDS]) {
      const timeSlice = new TimeSlice(context, { seconds, evaluations: Infinity }, progress.job.modelTimeout);
      const open = (): ReturnType<typeof openBatch> =>
        openBatch(target, progress.manifest.settings, tuning, range, state);
      ({ state } = await timeSlice.work(open, async () => {}));
      timing = { seconds: timeSlice.seconds, evaluations: timeSlice.evaluations };
    }
  });
  return failure ?? timing;
}
