import type { BatchState } from "../../estimate/batch.js";
import { mergeSums, type TourSums } from "../../estimate/sums.js";
import type { Tuning } from "../../tuning/tuning.js";
import { inOrder } from "./in-order.js";
import { BATCHES, finishedBatchKey, pausedBatchKey } from "./layout.js";
import { readObject } from "./objects.js";
import type { Store } from "./store.js";

/** Reading ahead hides a bucket's latency. A batch takes some 10 kB a quantity, so large ones are read one by one. */
const MOST_READS = 16;
const MOST_QUANTITIES_READ = 1000;

/** A batch that stopped at a deadline or a checkpoint, perhaps inside a tour. */
export interface PausedBatch {
  state: BatchState;
  /** The invocations that have worked on it. */
  saves: number;
}

/** The unbroken run of tours from 0, and the end of the wave that it belongs to: sums.json. */
export interface MergedTours {
  sums?: TourSums;
  wave: { end: number; precision: number };
}

/** Tours still to run. A paused batch holds those from `start` up to `from`. */
export interface Gap {
  start: number;
  from: number;
  end: number;
}

export function readPaused(store: Store, start: number): Promise<PausedBatch | undefined> {
  return readObject(store, "pausedBatch", pausedBatchKey(start));
}

/**
 * The batches in scratch. Steps that ran twice, or were planned twice, may have left batches that overlap.
 * Each is right for its own tours, so any chain of them from tour 0 gives the same sums.
 */
export class Batches {
  private readonly ends = new Map<number, number[]>();
  private readonly paused = new Set<number>();
  private readonly starts = new Map<string, number>();
  private readonly damaged: string[] = [];

  private constructor(
    private readonly store: Store,
    private readonly readAhead: number,
  ) {}

  static async list(store: Store, { quantityNames }: Tuning): Promise<Batches> {
    const readAhead = Math.max(1, Math.min(MOST_READS, Math.floor(MOST_QUANTITIES_READ / quantityNames.length)));
    const batches = new Batches(store, readAhead);
    for (const key of await store.list(BATCHES)) {
      const match = /\/(\d+)-(\d+|paused)\.json$/.exec(key);
      if (!match) continue;
      const start = Number(match[1]);
      batches.starts.set(key, start);
      if (match[2] === "paused") batches.paused.add(start);
      else batches.ends.set(start, [...(batches.ends.get(start) ?? []), Number(match[2])]);
    }
    return batches;
  }

  /** The end of the longest finished batch from `start` that stays within `limit`. */
  private endOf(start: number, limit: number): number | undefined {
    const ends = this.ends.get(start)?.filter((end) => end > start && end <= limit) ?? [];
    return ends.length > 0 ? Math.max(...ends) : undefined;
  }

  /** Whether a finished batch follows straight on these sums. */
  continues(sums: TourSums | undefined, limit: number): boolean {
    return this.endOf(sums?.end ?? 0, limit) !== undefined;
  }

  /** Adds the batches that follow on `sums`, in order, up to the first gap or until `stop`. */
  async merge(sums: TourSums | undefined, limit: number, stop: () => boolean): Promise<TourSums | undefined> {
    const chain: { start: number; end: number }[] = [];
    for (let start = sums?.end ?? 0, end = this.endOf(start, limit); end; start = end, end = this.endOf(start, limit)) {
      chain.push({ start, end });
    }
    const read = ({ start, end }: (typeof chain)[number]): Promise<TourSums | undefined> =>
      readObject(this.store, "batch", finishedBatchKey(start, end));
    let merged = sums;
    for await (const [{ start, end }, next] of inOrder(chain, read, this.readAhead)) {
      if (next?.start !== start || next.end !== end) {
        this.ends.delete(start);
        this.damaged.push(finishedBatchKey(start, end));
        break;
      }
      merged = merged ? mergeSums(merged, next) : next;
      if (stop()) break;
    }
    return merged;
  }

  /** The batch under way that follows straight on these sums. */
  async head(sums: TourSums | undefined): Promise<PausedBatch | undefined> {
    const start = sums?.end ?? 0;
    return this.paused.has(start) ? readPaused(this.store, start) : undefined;
  }

  /** These sums, and the whole tours of the batch under way after them. May reuse `sums`. */
  async withHead(sums: TourSums | undefined): Promise<TourSums | undefined> {
    const partial = (await this.head(sums))?.state.sums;
    if (!partial || partial.end === partial.start) return sums;
    return sums ? mergeSums(sums, partial) : partial;
  }

  /** What no batch has finished, from tour `first` up to `limit`. */
  async gaps(first: number, limit: number): Promise<Gap[]> {
    const reached = new Map<number, number | undefined>();
    const open = [...this.paused].filter((start) => start >= first && !this.endOf(start, limit));
    const reach = async (start: number): Promise<number | undefined> =>
      (await readPaused(this.store, start))?.state.sums.end;
    for await (const [start, end] of inOrder(open, reach, this.readAhead))
      if (end !== undefined && end < limit) reached.set(start, end);

    const usable = [...this.ends.keys()].filter((start) => this.endOf(start, limit));
    const starts = [...usable, ...reached.keys()].sort((a, b) => a - b);
    const gaps: Gap[] = [];
    for (let start = first; start < limit; ) {
      const from = reached.get(start) ?? start;
      const finished = this.endOf(start, limit);
      const end = finished ?? starts.find((next) => next > from) ?? limit;
      if (!finished) gaps.push({ start, from, end });
      start = end;
    }
    return gaps;
  }

  /** Deletes what is damaged or lies before tour `merged`. Call it once the merged sums are stored. */
  async deleteSpent(merged: number): Promise<void> {
    const spent = [...this.starts].filter(([, start]) => start < merged).map(([key]) => key);
    if (spent.length + this.damaged.length > 0) await this.store.delete([...spent, ...this.damaged]);
  }
}
