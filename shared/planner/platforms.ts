import { localPace } from "./batches.js";
import { AWS_TIMES, INLINE_ITEM_USAGE, ITEM_USAGE, lambdaPace, REQUESTS_IN_TURN, STEP_USAGE } from "./lambda.js";
import { DEFAULT_PRICES, type Dollars, dollarsFor, ONE_VCPU_MEGABYTES, type Prices } from "./prices.js";
import type { Platform, Totals } from "./schedule.js";

/** What a plan assumes of AWS. None of it is measured by the run. */
export interface CloudAssumptions {
  /** The most Lambdas at once. */
  concurrency: number;
  coldStartSeconds: number;
  /** What a Distributed Map takes beyond its items. */
  mapSeconds: number;
  /** Child executions started in a second. */
  dispatchRate: number;
  /** A Lambda's time over that of the machine that was measured, for the same work. */
  slowdown: number;
  memoryMegabytes: number;
  prices: Prices;
}

/** The concurrency and the dispatch rate are AWS's default quotas. */
export const DEFAULT_CLOUD: Readonly<CloudAssumptions> = {
  concurrency: 1000,
  coldStartSeconds: AWS_TIMES.coldStart,
  mapSeconds: AWS_TIMES.distributedMap,
  dispatchRate: 1 / AWS_TIMES.dispatch,
  slowdown: 1,
  memoryMegabytes: ONE_VCPU_MEGABYTES,
  prices: DEFAULT_PRICES,
};

/** Threads on one machine, or the cores of a cluster. A worker's start includes the time lost to cold code. */
export function poolPlatform(workers: number): Platform {
  return { pace: localPace(workers), overheads: { workerStart: 0.6, batch: 0.005, dispatch: 0, map: 0.02, merge: 0 } };
}

/** Reading an item's receipt and its sums, many at once, and adding them. */
const MERGE_SECONDS = 0.005;

export function lambdaPlatform(
  workers: number,
  { coldStartSeconds, mapSeconds, dispatchRate }: CloudAssumptions,
): Platform {
  return {
    pace: lambdaPace(workers),
    overheads: {
      workerStart: coldStartSeconds,
      batch: REQUESTS_IN_TURN.item * AWS_TIMES.s3Request,
      dispatch: 1 / dispatchRate,
      map: REQUESTS_IN_TURN.step * AWS_TIMES.s3Request,
      merge: MERGE_SECONDS,
      // That of an item, and that of the step after it.
      wait: 2 * AWS_TIMES.invocation,
      distributed: mapSeconds,
    },
  };
}

export function lambdaDollars(totals: Totals, { memoryMegabytes, prices }: CloudAssumptions): Dollars {
  const count = (name: keyof typeof ITEM_USAGE): number =>
    (totals.batches - totals.inlineBatches) * ITEM_USAGE[name] +
    totals.inlineBatches * INLINE_ITEM_USAGE[name] +
    totals.maps * STEP_USAGE[name];
  const usage = {
    lambdaSeconds: totals.busySeconds,
    memoryMegabytes,
    invocations: count("invocations"),
    stateTransitions: count("stateTransitions"),
    s3Reads: count("s3Reads"),
    s3Writes: count("s3Writes"),
  };
  return dollarsFor(usage, prices);
}
