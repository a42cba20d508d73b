import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MODEL_FILE } from "../../cli/usage-hints.js";
import { InputError, type Warning } from "../../shared/errors.js";
import { type Estimates, estimate } from "../../shared/estimate/estimates.js";
import { settingsOf } from "../../shared/run/job.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { openRun, type StoredRun } from "../../shared/run/stored/open.js";
import { FolderStore } from "./store.js";

const MOST_LISTED = 5;

/** A run's folder, as the commands that look at it need it. */
export interface OpenedRun extends StoredRun {
  folder: string;
  /** `unfinished`: interrupted, failed or still going, with no result for its latest tours or precision. */
  status: "complete" | "incomplete" | "unfinished";
  /** Absent where it never got past tuning. */
  estimates?: Estimates;
  warnings: Warning[];
}

const isRun = (folder: string): boolean => existsSync(join(folder, KEYS.manifest));

function refuseFolderOfRuns(folder: string): void {
  if (isRun(folder)) return;
  const runs = readdirSync(folder)
    .map((name) => join(folder, name))
    .filter(isRun);
  if (runs.length === 0) return;
  const listed = runs.slice(0, MOST_LISTED).join(", ") + (runs.length > MOST_LISTED ? ", …" : "");
  throw new InputError(`${folder} is not a run itself. Name the runs in it: ${listed}`);
}

/** The folder of a run, which may also be named by its result.json. */
function runFolder(path: string): string {
  const stats = existsSync(path) ? statSync(path) : undefined;
  if (stats?.isDirectory()) return path;
  if (stats && basename(path) === KEYS.result) return dirname(path);
  if (stats && MODEL_FILE.test(path)) {
    throw new InputError(
      `${path} is a model, not a run. Run it with \`nrst run\`, and name the folder that it writes.`,
    );
  }
  const fault = stats ? "is a file" : "does not exist";
  const way = path.startsWith("s3://") ? "Fetch it with `nrst download` first." : "Name the folder that a run wrote.";
  throw new InputError(`${path || '""'} ${fault}. ${way}`);
}

export async function openFolder(path: string): Promise<OpenedRun> {
  const folder = runFolder(path);
  refuseFolderOfRuns(folder);
  const run = await openRun(new FolderStore(folder));
  const { result, sums, tuning, job, progress } = run;
  // An extension that has saved no tour yet leaves the result of the looser precision in place.
  const isOutgrown = result?.status === "complete" && result.run.settings.precision > job.precision;
  if (result && !isOutgrown) {
    return { ...run, folder, status: result.status, estimates: tuning ? result : undefined, warnings: result.warnings };
  }
  const estimates = tuning && estimate(sums, tuning, settingsOf(job));
  const cause = progress.failure ? `failed (${progress.failure.message})` : "was interrupted or is still going";
  const message = `The run ${cause}, so this shows only the work saved so far. To finish it, start it again with the same --out.`;
  const warnings = [{ code: "incomplete", message }, ...(estimates?.warnings ?? [])];
  return { ...run, folder, status: "unfinished", estimates, warnings };
}
