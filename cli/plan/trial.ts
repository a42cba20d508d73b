import { DEFAULT_JOB, type Job } from "../../shared/run/job.js";
import { AttendedRun, type RunFiles } from "../run/attended-run.js";

/** The paper's precision for a preliminary run. */
const TRIAL_PRECISION = 0.5;
/** Where tours are cheap a trial runs about this many seconds of them, for a surer tour effectiveness. */
const TOUR_SECONDS = 2;

/** Tunes a model and runs its first tours. Returns the run's folder, from which the real run goes on. */
export async function runTrial(model: string, files: RunFiles, job: Partial<Job>): Promise<string> {
  const { precision: goal = DEFAULT_JOB.precision } = job;
  const trial = new AttendedRun(model, files);
  const { status, tours, run } = await trial.run({ ...job, precision: Math.max(goal, TRIAL_PRECISION) });
  // Tours grow as 1/δ².
  const affordable = tours.precision * Math.sqrt(run.timings.tours.seconds / TOUR_SECONDS);
  const precision = Math.max(goal, Number(affordable.toPrecision(2)));
  if (status === "complete" && precision < tours.precision) await trial.run({ ...job, precision });
  return trial.folder ?? run.place;
}
