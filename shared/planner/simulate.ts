import type { Random } from "../math/random.js";
import { batchSizes } from "./batches.js";
import { fastestMap } from "./maps.js";
import { type BusyObserver, type Platform, SimulatedPool, type Totals } from "./schedule.js";
import type { BatchTime } from "./tour-time.js";

/** Once this many batches have followed the first Map, the steady middle of a run is taken to go on as it has. */
const STEADY_BATCHES = 500;

export interface Workload {
  tours: number;
  /** Those of the tours that must end before the others are planned. */
  firstWave?: number;
  /** The mean seconds of a tour, by which the engine sizes its batches. */
  tourSeconds: number;
  batchTime: BatchTime;
}

/** One possible course of a run, cut into batches and Maps as the engine would cut it. */
export function simulate(workload: Workload, platform: Platform, random: Random, observe?: BusyObserver): Totals {
  const { tours, firstWave = 0 } = workload;
  const pool = new SimulatedPool(platform.pace.workers, platform.overheads, observe);
  for (const wave of [firstWave, tours - firstWave]) runWave(pool, { ...workload, tours: wave }, platform, random);
  return pool.totals;
}

function runWave(pool: SimulatedPool, workload: Workload, { pace }: Platform, random: Random): void {
  const { tourSeconds, batchTime } = workload;
  const { totals } = pool;
  let left = workload.tours;
  let paused: number[] = [];
  let first: { totals: Totals; tours: number } | undefined;
  while (left > 0 || paused.length > 0) {
    const workers = pace.workers - paused.length;
    const map = left > 0 && workers > 0 ? fastestMap(left * tourSeconds, left, { ...pace, workers }) : undefined;
    const sizes = map ? batchSizes(left, tourSeconds, map) : [];
    const batches = [...paused, ...sizes.map((tours) => batchTime(tours, random))];
    pool.runMap(
      batches.map((seconds) => Math.min(seconds, pace.maxItemSeconds)),
      map?.isInline,
    );
    paused = batches.map((seconds) => seconds - pace.maxItemSeconds).filter((seconds) => seconds > 0);
    for (const tours of sizes) left -= tours;
    first ??= { totals: { ...totals }, tours: workload.tours - left };
    if (totals.batches - first.totals.batches >= STEADY_BATCHES && left > first.tours) {
      const skipped = left - (left % first.tours);
      pool.extrapolate(first.totals, skipped * tourSeconds);
      left -= skipped;
    }
  }
}
