import { DEFAULT_JOB, type Job } from "../shared/run/job.js";
import type { Result } from "../shared/run/stored/result.js";

/** The paper's precision for a preliminary run. */
const TRIAL_PRECISION = 0.5;
/** Where tours are cheap a trial runs about this many seconds of them, for a surer tour effectiveness. */
const TOUR_SECONDS = 2;

/** Tunes a model and runs its first tours, to plan `job` from. Each call of `runJob` must go on in the same folder. */
export async function runTrial(runJob: (job: Partial<Job>) => Promise<Result>, job: Partial<Job>): Promise<Result> {
  const { precision: goal = DEFAULT_JOB.precision } = job;
  const first = await runJob({ ...job, precision: Math.max(goal, TRIAL_PRECISION) });
  const { status, tours, run } = first;
  // Tours grow as 1/δ².
  const affordable = tours.precision * Math.sqrt(run.timings.tours.seconds / TOUR_SECONDS);
  const precision = Math.max(goal, Number(affordable.toPrecision(2)));
  return status === "complete" && precision < tours.precision ? runJob({ ...job, precision }) : first;
}
