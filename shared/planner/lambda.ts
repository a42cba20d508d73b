import type { Pace } from "./batches.js";

export const DEFAULT_TIMEOUT_SECONDS = 300;

/** A child execution, a cold start and a few S3 calls take about a second. */
const MIN_ITEM_SECONDS = 5;
const CHECKPOINT_SECONDS = 60;

/**
 * An item of a Distributed Map: its own S3 calls, and the reducer's for it. AWS bills a transition for each iteration, and
 * its pricing example counts an execution's start and end beside its tasks.
 */
export const ITEM_USAGE = { invocations: 1, stateTransitions: 4, s3Reads: 7, s3Writes: 2 } as const;
/** A step between Maps: its task, the choice after it and the Map; its listings count as writes. */
export const STEP_USAGE = { invocations: 1, stateTransitions: 3, s3Reads: 4, s3Writes: 6 } as const;

/** Time for the last update and the last write: a tenth of the time-out, and 2 s at least. */
export const marginSeconds = (timeoutSeconds: number): number => Math.max(2, timeoutSeconds / 10);

export function lambdaPace(workers: number, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS): Pace {
  const maxItemSeconds = timeoutSeconds - marginSeconds(timeoutSeconds);
  return {
    workers,
    queues: false,
    minItemSeconds: Math.min(MIN_ITEM_SECONDS, maxItemSeconds / 10),
    maxItemSeconds,
    checkpointSeconds: CHECKPOINT_SECONDS,
  };
}
