import { DEFAULT_JOB, type Job } from "../../shared/run/job.js";
import { AttendedRun, type RunFiles } from "../run/attended-run.js";

/** The paper's precision for a preliminary run. */
const TRIAL_PRECISION = 0.5;
/** A trial goes on until its tours have run this long in warm code. */
const TIMED_SECONDS = 1;

/**
 * Tunes a model and runs enough tours to time them, or to reach the goal if that comes first. Returns the run's
 * folder, from which the real run goes on.
 */
export async function runTrial(model: string, files: RunFiles, job: Partial<Job>): Promise<string> {
  const { precision: goal = DEFAULT_JOB.precision } = job;
  const trial = new AttendedRun(model, files);
  let precision = Math.max(goal, TRIAL_PRECISION);
  for (;;) {
    const { status, tours, run } = await trial.run({ ...job, precision });
    const {
      tours: { seconds },
      warmTours,
    } = run.timings;
    const isTimed = (warmTours?.seconds ?? 0) >= TIMED_SECONDS;
    if (status !== "complete" || precision === goal || isTimed) return trial.folder ?? run.place;
    // Tours grow as 1/δ². Each worker must warm up anew, and the rate so far is on the slow side.
    const wanted = 2 * seconds + 3 * TIMED_SECONDS + run.workers;
    const next = Math.min(precision, tours.precision) * Math.sqrt(seconds / wanted);
    precision = Math.max(goal, Number(next.toPrecision(2)));
  }
}
