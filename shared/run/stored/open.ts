import type { TourSums } from "../../estimate/sums.js";
import type { Tuning } from "../../tuning/tuning.js";
import { type Job, parseJob } from "../job.js";
import { Batches } from "./batches.js";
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
  /** Absent until one is written, and once later tours have left it behind. */
  result?: Result;
}

/** Reads a run without changing it. */
export async function openRun(store: Store): Promise<StoredRun> {
  await refuseLaterRelease(store);
  const manifest = await readManifest(store);
  const result = await readResult(store);
  const progress =
    (await readProgress(store)) ?? newProgress(manifest, parseJob(result?.run.settings ?? manifest.settings));
  const tuning = (await readObject(store, "tuning"))?.tuning;
  const merged = await readObject(store, "sums");
  let sums = merged?.sums;
  if (tuning && merged && sums?.end !== merged.wave.end) {
    const batches = await Batches.list(store, tuning);
    sums = await batches.withHead(await batches.merge(sums, merged.wave.end, () => false));
  }
  const current = result && result.tours.count >= (sums?.end ?? 0);
  return {
    manifest,
    job: progress.job,
    progress,
    timings: progress.timings,
    tuning,
    sums,
    result: current ? result : undefined,
  };
}
