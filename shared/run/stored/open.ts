import type { TourSums } from "../../estimate/sums.js";
import type { Tuning } from "../../tuning/tuning.js";
import { type Job, parseJob } from "../job.js";
import { Batches, readMerged } from "./batches.js";
import { refuseLaterRelease } from "./later-release.js";
import { type Manifest, readManifest } from "./manifest.js";
import { readObject } from "./objects.js";
import { newProgress, type Progress, readProgress } from "./progress.js";
import { type Result, readResult, type Timings } from "./result.js";
import type { Store } from "./store.js";

/** A run as it stands: finished, interrupted or still going. */
export interface StoredRun {
  manifest: Manifest;
  job: Job;
  progress: Progress;
  timings: Timings;
  /** Absent until tuning has ended. */
  tuning?: Tuning;
  /** The unbroken run of tours from 0; absent until there is one. */
  sums?: TourSums;
  /** The number of an unfinished tour that would overturn the estimates from `sums`. */
  overturningTour?: number;
  /** Absent until one is written, and once later tours or another tuning have left it behind. */
  result?: Result;
}

/** Reads a run without changing it. */
export async function openRun(store: Store): Promise<StoredRun> {
  await refuseLaterRelease(store);
  const manifest = await readManifest(store);
  const result = await readResult(store);
  const progress =
    (await readProgress(store)) ?? newProgress(manifest, parseJob(result?.run.settings ?? manifest.settings));
  const state = await readObject(store, "tuning");
  const tuning = state?.tuning;
  const merged = await (tuning && readMerged(store, tuning));
  let sums = merged?.sums;
  let overturningTour: number | undefined;
  if (tuning && merged && sums?.end !== merged.wave.end) {
    const batches = await Batches.list(store, tuning);
    sums = await batches.withHead(await batches.merge(sums, merged.wave.end, () => false));
    overturningTour = await batches.overturning(sums);
  }
  // A result holds no hash of its tuning, but no two tunings of a run are likely to take the same evaluations.
  const isOfAnotherTuning = tuning
    ? result?.evaluations.tuning !== tuning.evaluations
    : (result?.tuning.repairs ?? 0) < (state?.repairs ?? 0);
  const current = result && !isOfAnotherTuning && result.tours.count >= (sums?.end ?? 0);
  return {
    manifest,
    job: progress.job,
    progress,
    timings: progress.timings,
    tuning,
    sums,
    overturningTour,
    result: current ? result : undefined,
  };
}
