import type { BatchState } from "../../estimate/batch.js";
import { coarsenSums, mergeSums, momentsOf, type TourSums } from "../../estimate/sums.js";
import { wouldOverturn } from "../../estimate/unfinished.js";
import type { Tuning } from "../../tuning/tuning.js";
import { inOrder } from "./in-order.js";
import { BATCHES, finishedBatchKey, parseBatchKey, pausedBatchKey } from "./layout.js";
import { readObject } from "./objects.js";
import { joinPacked, packedBatchOf } from "./packed-batch.js";
import type { Store } from "./store.js";

/** Reading ahead hides a bucket's latency. In memory a batch takes up to 5 kB a quantity, so fewer large ones are. */
const MOST_READS = 32;
const MOST_QUANTITIES_READ = 16_000;

/** A batch that stopped at a deadline or a checkpoint, perhaps inside a tour; or for good, at an overrun. */
export interface PausedBatch {
  state: BatchState;
  /** The invocations that have worked on it. */
  saves: number;
}

/** The unbroken run of tours from 0, and the end of the wave that it belongs to: sums.json. */
export interface MergedTours {
  sums?: TourSums;
  wave: { end: number; precision: number };
  /** Of the tuning that the tours ran on. */
  tuningHash?: string;
}

/** Tours still to run. A paused batch holds those from `start` up to `from`. */
export interface Gap {
  start: number;
  from: number;
  end: number;
}

/** The merged tours of this tuning. Those of another, given up or lost, stay in sums.json until new ones replace them. */
export async function readMerged(store: Store, { hash }: Tuning): Promise<MergedTours | undefined> {
  const merged = await readObject(store, "sums");
  return merged?.tuningHash === hash ? merged : undefined;
}

export function readPaused(store: Store, tuning: Tuning, start: number): Promise<PausedBatch | undefined> {
  return readObject(store, "pausedBatch", pausedBatchKey(tuning, start));
}

/**
 * One tuning's batches in scratch. Steps that ran twice, or were planned twice, may have left batches that overlap.
 * Each is right for its own tours, so any chain of them from tour 0 gives the same sums.
 */
export class Batches {
  private readonly ends = new Map<number, number[]>();
  private readonly paused = new Set<number>();
  private readonly starts = new Map<string, number>();
  /** Damaged, or of a tuning that was given up or lost. */
  private readonly useless: string[] = [];

  private constructor(
    private readonly store: Store,
    private readonly tuning: Tuning,
    private readonly readAhead: number,
  ) {}

  static async list(store: Store, tuning: Tuning): Promise<Batches> {
    const { quantityNames } = tuning;
    const readAhead = Math.max(1, Math.min(MOST_READS, Math.floor(MOST_QUANTITIES_READ / quantityNames.length)));
    const batches = new Batches(store, tuning, readAhead);
    for (const key of await store.list(BATCHES)) {
      const name = parseBatchKey(key);
      // A step that is late must leave alone the tours that followed a repair.
      if (!name || name.repairs > tuning.repairs) continue;
      const { repairs, hash, start, end } = name;
      if (repairs < tuning.repairs || hash !== tuning.hash) {
        batches.useless.push(key);
        continue;
      }
      batches.starts.set(key, start);
      if (end === undefined) batches.paused.add(start);
      else batches.ends.set(start, [...(batches.ends.get(start) ?? []), end]);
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
    const chain: { start: number; end: number; key: string }[] = [];
    for (let start = sums?.end ?? 0, end = this.endOf(start, limit); end; start = end, end = this.endOf(start, limit)) {
      chain.push({ start, end, key: finishedBatchKey(this.tuning, start, end) });
    }
    let merged = sums;
    const before = sums?.end;
    for await (const [{ start, end, key }, bytes] of inOrder(chain, ({ key }) => this.store.get(key), this.readAhead)) {
      // Decoded only in its turn, so that its arrays die young, which is cheap.
      const next = packedBatchOf(this.store, key, bytes);
      if (next?.sums.start !== start || next.sums.end !== end) {
        this.ends.delete(start);
        this.useless.push(key);
        break;
      }
      merged = joinPacked(merged, next);
      if (stop()) break;
    }
    if (merged && merged.end !== before) coarsenSums(merged);
    return merged;
  }

  /** The batch under way that follows straight on these sums. */
  async head(sums: TourSums | undefined): Promise<PausedBatch | undefined> {
    const start = sums?.end ?? 0;
    return this.paused.has(start) ? readPaused(this.store, this.tuning, start) : undefined;
  }

  /** These sums, and the whole tours of the batch under way after them. May reuse `sums`. */
  async withHead(sums: TourSums | undefined): Promise<TourSums | undefined> {
    const partial = (await this.head(sums))?.state.sums;
    if (!partial || partial.end === partial.start) return sums;
    return sums ? mergeSums(sums, partial) : partial;
  }

  private async *readEachPaused(starts: number[]): AsyncGenerator<[number, BatchState]> {
    const read = (start: number): Promise<PausedBatch | undefined> => readPaused(this.store, this.tuning, start);
    for await (const [start, paused] of inOrder(starts, read, this.readAhead)) if (paused) yield [start, paused.state];
  }

  /** The first unfinished tour that would overturn the estimates from these sums, or else from its own batch. */
  async overturning(sums: TourSums | undefined): Promise<number | undefined> {
    const moments = sums && momentsOf(sums);
    for await (const [start, state] of this.readEachPaused([...this.paused].sort((a, b) => a - b))) {
      const tour = state.sums.end;
      const hasEnded = tour < (sums?.end ?? 0) || this.ends.get(start)?.some((end) => end > tour);
      if (!hasEnded && wouldOverturn(state, moments ?? momentsOf(state.sums), this.tuning)) return tour;
    }
    return undefined;
  }

  /** What no batch has finished, from tour `first` up to `limit`, or up to a batch that overran: the rest is of no use. */
  async gaps(first: number, limit: number): Promise<Gap[]> {
    const reached = new Map<number, number>();
    const overran = new Set<number>();
    const open = [...this.paused].filter((start) => start >= first && !this.endOf(start, limit));
    for await (const [start, { sums, overrun }] of this.readEachPaused(open)) {
      if (sums.end >= limit) continue;
      reached.set(start, sums.end);
      if (overrun) overran.add(start);
    }

    const usable = [...this.ends.keys()].filter((start) => this.endOf(start, limit));
    const starts = [...usable, ...reached.keys()].sort((a, b) => a - b);
    const gaps: Gap[] = [];
    for (let start = first; start < limit && !overran.has(start); ) {
      const from = reached.get(start) ?? start;
      const finished = this.endOf(start, limit);
      const end = finished ?? starts.find((next) => next > from) ?? limit;
      if (!finished) gaps.push({ start, from, end });
      start = end;
    }
    return gaps;
  }

  /** Deletes what is useless or lies before tour `merged`. Call it once the merged sums are stored. */
  async deleteSpent(merged: number): Promise<void> {
    const spent = [...this.starts].filter(([, start]) => start < merged).map(([key]) => key);
    if (spent.length + this.useless.length > 0) await this.store.delete([...spent, ...this.useless]);
  }
}
