import type { Pace } from "./batches.js";

/** What it takes to hand batches to workers, in seconds. */
export interface Overheads {
  /** Before a worker's first batch: a thread's start, or a Lambda's cold start. */
  workerStart: number;
  /** Around every batch, while its worker is held: reading the tuning and storing the sums. */
  batch: number;
  /** Between the starts of two batches: one over the dispatch rate. */
  dispatch: number;
  /** After every Map, while all workers wait: deciding what comes next. */
  map: number;
  /** Added to that for each of its batches: merging the sums. */
  merge: number;
  /** Around every Map, with nothing held or billed, and more around one that is not inline. */
  wait?: number;
  distributed?: number;
}

export interface Platform {
  pace: Pace;
  overheads: Overheads;
}

/** The time and work of a simulated pool so far. */
export interface Totals {
  /** The time at which the last Map ended. */
  seconds: number;
  /** The time for which workers and the reducer were held, their start included. */
  busySeconds: number;
  /** The part of that spent on the model. */
  workSeconds: number;
  batches: number;
  /** Those of the batches that ran in inline Maps. */
  inlineBatches: number;
  maps: number;
}

export function addTotals(first: Totals, second: Totals): Totals {
  const both = { ...first };
  for (const name of Object.keys(both) as (keyof Totals)[]) both[name] += second[name];
  return both;
}

/** Told of each stretch of time for which some workers are held: one batch, or many on average. */
export type BusyObserver = (start: number, end: number, workers: number) => void;

/** A pool under dynamic scheduling: each batch goes to the worker that is free first, and a Map ends with its last. */
export class SimulatedPool {
  readonly totals: Totals = { seconds: 0, busySeconds: 0, workSeconds: 0, batches: 0, inlineBatches: 0, maps: 0 };
  private started = 0;

  constructor(
    private readonly workers: number,
    private readonly overheads: Overheads,
    private readonly observe?: BusyObserver,
  ) {}

  /** Work that the step between two Maps does itself. */
  runInStep(seconds: number): void {
    for (const name of ["seconds", "busySeconds", "workSeconds"] as const) this.totals[name] += seconds;
  }

  runMap(durations: readonly number[], isInline = false): void {
    const { totals, overheads } = this;
    totals.seconds += (overheads.wait ?? 0) + (isInline ? 0 : (overheads.distributed ?? 0));
    if (isInline) totals.inlineBatches += durations.length;
    const freeAt = new Float64Array(Math.min(this.workers, durations.length)).fill(totals.seconds);
    let nextDispatch = totals.seconds;
    durations.forEach((duration, index) => {
      const isCold = index >= this.started && index < freeAt.length;
      const held = (isCold ? overheads.workerStart : 0) + overheads.batch + duration;
      const start = Math.max(freeAt[0], nextDispatch);
      nextDispatch = start + overheads.dispatch;
      replaceEarliest(freeAt, start + held);
      this.observe?.(start, start + held, 1);
      totals.busySeconds += held;
      totals.workSeconds += duration;
      totals.seconds = Math.max(totals.seconds, start + held);
    });
    this.started = Math.max(this.started, freeAt.length);
    const reducing = overheads.map + overheads.merge * durations.length;
    totals.seconds += reducing;
    totals.busySeconds += reducing;
    totals.batches += durations.length;
    totals.maps++;
  }

  /** Does more work at the rates seen since the totals were `since`, without scheduling it. */
  extrapolate(since: Totals, workSeconds: number): void {
    const { totals } = this;
    const before = { ...totals };
    const times = workSeconds / (before.workSeconds - since.workSeconds);
    for (const name of Object.keys(totals) as (keyof Totals)[]) totals[name] += times * (before[name] - since[name]);
    const workers = (before.busySeconds - since.busySeconds) / (before.seconds - since.seconds);
    this.observe?.(before.seconds, totals.seconds, workers);
  }
}

/** Replaces the root of a binary min-heap. */
function replaceEarliest(heap: Float64Array, time: number): void {
  let parent = 0;
  for (let child = 1; child < heap.length; child = 2 * parent + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (heap[child] >= time) break;
    heap[parent] = heap[child];
    parent = child;
  }
  heap[parent] = time;
}
