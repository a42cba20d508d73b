import type { Warning } from "../errors.js";
import { type Estimates, estimate } from "../estimate/estimates.js";
import { overturnedBy } from "../estimate/unfinished.js";
import { settingsOf } from "../run/job.js";
import type { StoredRun } from "../run/stored/open.js";

/** A stored run with its estimates so far: what a plan, a report and a comparison start from. */
export interface OpenedRun extends StoredRun {
  folder: string;
  /** `unfinished`: interrupted, failed or still going, with no result for its latest tours or precision. */
  status: "complete" | "incomplete" | "unfinished";
  /** Absent where it never got past tuning. */
  estimates?: Estimates;
  warnings: Warning[];
}

/** Takes the run's stored result if that is up to date, and otherwise estimates from the tours saved so far. */
export function withEstimates(run: StoredRun, folder: string): OpenedRun {
  const { result, sums, tuning, job, progress, overturningTour } = run;
  // An extension that has saved no tour yet leaves the result of the looser precision in place.
  const isOutgrown = result?.status === "complete" && result.run.settings.precision > job.precision;
  if (result && !isOutgrown) {
    return { ...run, folder, status: result.status, estimates: tuning ? result : undefined, warnings: result.warnings };
  }
  const soFar = tuning && estimate(sums, tuning, settingsOf(job));
  const estimates = soFar && overturningTour !== undefined ? overturnedBy(overturningTour, soFar) : soFar;
  const cause = progress.failure ? `failed (${progress.failure.message})` : "was interrupted or is still going";
  const message = `The run ${cause}, so this shows only the work saved so far. To finish it, start it again with the same --out.`;
  const warnings = [{ code: "incomplete", message }, ...(estimates?.warnings ?? [])];
  return { ...run, folder, status: "unfinished", estimates, warnings };
}
