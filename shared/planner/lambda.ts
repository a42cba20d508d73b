import type { Pace } from "./batches.js";

export const DEFAULT_TIMEOUT_SECONDS = 300;

/** An item of a Distributed Map costs as many dollars as this many seconds of work, and one of an inline Map a third. */
const MIN_ITEM_SECONDS = 5;
const MIN_INLINE_SECONDS = 1;
const CHECKPOINT_SECONDS = 60;
/** Nobody watches a Lambda's progress or sends it signals, so it may work this share of its time at a stretch. */
const BURST_SHARE = 0.02;

/** What AWS is taken to need, in seconds. None of it was measured there. docs/planning.md gives each one's source. */
export const AWS_TIMES = {
  /** From entering a Distributed Map to leaving it, beyond its items; and between the starts of two. */
  distributedMap: 7,
  dispatch: 0.01,
  /** From entering a Task state to leaving it, beyond the function's own time. An inline Map takes no more. */
  invocation: 0.1,
  coldStart: 0.5,
  s3Request: 0.03,
} as const;

/** The requests to S3 that a step, and an item, make one after another. */
export const REQUESTS_IN_TURN = { step: 12, item: 3 } as const;
const STEP_SECONDS = AWS_TIMES.invocation + REQUESTS_IN_TURN.step * AWS_TIMES.s3Request;
const ITEM_SECONDS = AWS_TIMES.invocation + REQUESTS_IN_TURN.item * AWS_TIMES.s3Request;

/** Step Functions runs this many iterations of an inline Map at once. */
export const INLINE_ITEMS = 40;
/** An iteration adds up to 9 events to the history, and a step with its Map 15. */
const STEPS_AN_INLINE_ITEM = 0.6;
/** The steps of an execution after this many are enough for a day of Distributed Maps. */
const INLINE_UNTIL_STEP = 900;

/**
 * An item of a Distributed Map: its own S3 calls, and the reducer's for it. AWS bills a transition for each iteration, and
 * its pricing example counts an execution's start and end beside its tasks.
 */
export const ITEM_USAGE = { invocations: 1, stateTransitions: 4, s3Reads: 7, s3Writes: 2 } as const;
export const INLINE_ITEM_USAGE = { ...ITEM_USAGE, stateTransitions: 1 } as const;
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
    burstSeconds: BURST_SHARE * maxItemSeconds,
    map: { seconds: AWS_TIMES.distributedMap + ITEM_SECONDS + STEP_SECONDS, secondsAnItem: AWS_TIMES.dispatch },
    inline: {
      seconds: ITEM_SECONDS + STEP_SECONDS,
      secondsAnItem: AWS_TIMES.dispatch,
      mostItems: INLINE_ITEMS,
      minItemSeconds: Math.min(MIN_INLINE_SECONDS, maxItemSeconds / 10),
      stepsAnItem: STEPS_AN_INLINE_ITEM,
      untilStep: INLINE_UNTIL_STEP,
    },
  };
}

/** Few enough for a new account to run at once, and to cost under a cent. */
const PROBE_ITEMS = 6;

/** A pace at which a few seconds of work fill a Distributed Map. */
export function probePace(workers: number, timeoutSeconds: number): Pace {
  const { inline: _, ...pace } = lambdaPace(Math.min(workers, PROBE_ITEMS), timeoutSeconds);
  return { ...pace, minItemSeconds: Math.min(pace.minItemSeconds, MIN_INLINE_SECONDS) };
}
