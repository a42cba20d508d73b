import type { StepContext } from "../step.js";
import { inOrder } from "../stored/in-order.js";
import { RECEIPTS, receiptKey } from "../stored/layout.js";
import { readObject } from "../stored/objects.js";
import type { Cost, Failure, Item, Progress } from "../stored/progress.js";
import { addTiming, type Timing } from "../stored/result.js";

/** Receipts are small, so a bucket's latency is all that reading them costs. The SDK keeps 50 connections. */
const READS_AT_ONCE = 48;

/** What the receipts in the store add to a run's accounts. */
export interface Receipts {
  /** All that were found, entered now or before. */
  keys: string[];
  cost: Cost;
  /** The billed seconds of each item of the last Map that left a receipt. */
  billed: number[];
  /** The work of the last Map, and the part of it that was done in warm code. */
  work: Timing;
  warm: Timing;
  /** The first failure among its items, and the first error that an item threw. */
  failure?: Failure;
  fault?: string;
}

/** How progress.json names a receipt that it has entered. */
export const receiptName = (key: string): string => key.slice(RECEIPTS.length, -".json".length);

/** An item that left no receipt is charged for as long as it can have run, and nothing if it was never started. */
function costOfLost(
  { meter, pace }: StepContext,
  { updatedAt }: Progress,
  item: Item,
  index: number,
): Cost | undefined {
  const known = meter?.secondsOfLost?.(index);
  if (!meter || known === "unstarted") return undefined;
  const sincePlanned = Math.max(0, Date.now() - updatedAt) / 1000;
  const lambdaSeconds = known ?? Math.min(sincePlanned, item.allowance.seconds, pace.maxItemSeconds);
  return {
    lambdaSeconds,
    dollars: (meter.dollarsPerLostItem ?? meter.dollarsPerItem) + lambdaSeconds * meter.dollarsPerSecond,
  };
}

/** `ours` is false if the last Map is from before the run was last started, so that its items may never have started. */
export async function readReceipts(context: StepContext, progress: Progress, ours: boolean): Promise<Receipts> {
  const { store } = context;
  const { plan = [], timings } = progress;
  const planned = new Map(plan.map((_, index) => [receiptKey(timings.maps, index), index]));
  const found: Receipts = {
    // Items of a cancelled Map hand in their receipts late, and are paid for all the same.
    keys: await store.list(RECEIPTS),
    cost: { lambdaSeconds: 0, dollars: 0 },
    billed: [],
    work: { seconds: 0, evaluations: 0 },
    warm: { seconds: 0, evaluations: 0 },
  };
  const entered = new Set(progress.enteredReceipts);
  const keys = new Set([...planned.keys(), ...found.keys.filter((key) => !entered.has(receiptName(key)))]);
  let overran = false;
  for await (const [key, receipt] of inOrder([...keys], (name) => readObject(store, "receipt", name), READS_AT_ONCE)) {
    const index = planned.get(key);
    const isLost = !receipt && ours && index !== undefined;
    const cost = isLost ? costOfLost(context, progress, plan[index], index) : receipt?.cost;
    found.cost.lambdaSeconds += cost?.lambdaSeconds ?? 0;
    found.cost.dollars += cost?.dollars ?? 0;
    if (!receipt || index === undefined) continue;
    found.billed.push(cost?.lambdaSeconds ?? 0);
    addTiming(found.work, receipt);
    if (receipt.warm) addTiming(found.warm, receipt.warm);
    // A single worker would never have run the tours after an overrun, nor met their errors.
    if (ours && !overran) found.failure ??= receipt.failure;
    if (ours) found.fault ??= receipt.fault;
    overran ||= receipt.overran === true;
  }
  return found;
}
