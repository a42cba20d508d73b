import { compileModel } from "../compiler/compile.js";
import { type DataOptions, optionsFor } from "../shared/data/options.js";
import { InputError } from "../shared/errors.js";
import { type CheckReport, checkModel } from "../shared/model/check/check-model.js";
import type { Model } from "../shared/model/target.js";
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
  dataOptions: DataOptions = {},
): Promise<CheckReport> {
  const { seed, modelTimeout } = { ...DEFAULT_JOB, ...job };
  const { code } = await compileModel(path);
  const data = await loadData(dataFiles, optionsFor(path, dataOptions));
  const guarded = <T>(action: () => T): T => guard(modelTimeout + SECONDS_PER_CHECK, action);
  try {
    const options = { seed, secondsPerCheck: SECONDS_PER_CHECK, guard: guarded };
    const loaded = [guarded(() => loadModel(code))];
    // Each try at binding gets a module of its own. The first is loaded here, so that a file that cannot load is bad input.
    const load = (): Model => loaded.pop() ?? loadModel(code);
    return checkModel(load, data, { ...options, explain: (error) => explain(error, code) });
  } catch (error) {
    throw error instanceof InputError ? new InputError(explain(error, code)) : error;
  }
}
