import { compileModel } from "../compiler/compile.js";
import { optionsFor } from "../shared/data/options.js";
import { InputError } from "../shared/errors.js";
import { type CheckReport, checkModel } from "../shared/model/check/check-model.js";
import { DEFAULT_JOB, type Job } from "../shared/run/job.js";
import { explain, loadModel } from "../shared/run/model/bundle.js";
import { guard } from "../shared/run/model/watchdog.js";
import { loadData } from "./data-files.js";

const SECONDS_PER_CHECK = 2;

/** Compiles a model file and checks it against its data, on the calling thread. */
export async function checkFiles(
  path: string,
  dataFiles: string[] | undefined,
  job: Partial<Job>,
): Promise<CheckReport> {
  const { seed, modelTimeout } = { ...DEFAULT_JOB, ...job };
  const { code } = await compileModel(path);
  const data = await loadData(dataFiles, optionsFor(path));
  const guarded = <T>(action: () => T): T => guard(modelTimeout + SECONDS_PER_CHECK, action);
  try {
    const options = { seed, secondsPerCheck: SECONDS_PER_CHECK, guard: guarded };
    const model = guarded(() => loadModel(code));
    return checkModel(model, data, { ...options, explain: (error) => explain(error, code) });
  } catch (error) {
    throw error instanceof InputError ? new InputError(explain(error, code)) : error;
  }
}
