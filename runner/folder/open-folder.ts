import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MODEL_FILE } from "../../compiler/model-file.js";
import { type OpenedRun, withEstimates } from "../../shared/analysis/opened-run.js";
import { InputError } from "../../shared/errors.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { openRun } from "../../shared/run/stored/open.js";
import { FolderStore } from "./store.js";

const MOST_LISTED = 5;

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

/** Reads the run at a path that the user gave. It changes nothing there, and does not load the run's model. */
export async function openFolder(path: string): Promise<OpenedRun> {
  const folder = runFolder(path);
  refuseFolderOfRuns(folder);
  return withEstimates(await openRun(new FolderStore(folder)), folder);
}
