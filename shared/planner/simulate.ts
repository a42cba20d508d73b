import type { Random } from "../math/random.js";
import { batchSizes, type Pace } from "./batches.js";
import { type BusyObserver, type Overheads, SimulatedPool, type Totals } from "./schedule.js";
import type { BatchTime } from "./tour-time.js";

/** Once this many batches have followed the first Map, the steady middle of a run is taken to go on as it has. */
const STEADY_BATCHES = 500;

export interface Workload {
  tours: number;
  /** The mean seconds of a tour, by which the engine sizes its batches. */
  tourSeconds: number;
  batchTime: BatchTime;
}

export interface Platform {
  pace: Pace;
  overheads: Overheads;
}

/** One possible course of a run, cut into batches and Maps as the engine would cut it. */
export function simulate(workload: Workload, platform: Platform, random: Random, observe?: BusyObserver): Totals {
  const { tourSeconds, batchTime } = workload;
  const { pace } = platform;
  const pool = new SimulatedPool(pace.workers, platform.overheads, observe);
  const { totals } = pool;
  let left = workload.tours;
  let paused: number[] = [];
  let first: { totals: Totals; tours: number } | undefined;
  while (left > 0 || paused.length > 0) {
    const workers = pace.workers - paused.length;
    const sizes = left > 0 && workers > 0 ? batchSizes(left, tourSeconds, { ...pace, workers }) : [];
    const batches = [...paused, ...sizes.map((tours) => batchTime(tours, random))];
    pool.runMap(batches.map((seconds) => Math.min(seconds, pace.maxItemSeconds)));
    paused = batches.map((seconds) => seconds - pace.maxItemSeconds).filter((seconds) => seconds > 0);
    for (const tours of sizes) left -= tours;
    first ??= { totals: { ...totals }, tours: workload.tours - left };
    if (totals.batches - first.totals.batches >= STEADY_BATCHES && left > first.tours) {
      const skipped = left - (left % first.tours);
      pool.extrapolate(first.totals, skipped * tourSeconds);
      left -= skipped;
    }
  }
  return totals;
}
