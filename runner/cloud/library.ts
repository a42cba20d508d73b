import { compileModel } from "../../compiler/compile.js";
import { optionsFor, splitDataOptions } from "../../shared/data/options.js";
import { InputError } from "../../shared/errors.js";
import { checkJob } from "../../shared/run/job.js";
import type { Result } from "../../shared/run/stored/result.js";
import { loadData, pathOf } from "../data-files.js";
import { runProgress } from "../progress.js";
import type { RunOptions } from "../run-options.js";
import { runInCloud } from "./run.js";

/** `run`, on a deployed stack: `placeOf` names the folder once the model and data have been read. */
export async function runOnStack(
  stack: string,
  { model, data, onProgress, signal, ...settings }: Omit<RunOptions, "out" | "cloud">,
  placeOf: (modelName: string) => string,
  onStart?: (id: string) => void,
): Promise<Result> {
  const { options, rest } = splitDataOptions(settings);
  const job = checkJob(rest);
  if (typeof stack !== "string") throw new InputError('"cloud" must be the name of a deployed stack.');
  if (typeof model !== "string" && !(model instanceof URL)) {
    throw new InputError('With "cloud", "model" must be the path of a model file: an object cannot be uploaded.');
  }
  signal?.throwIfAborted();
  const compiled = await compileModel(pathOf(model));
  return runInCloud({
    stack,
    model: compiled,
    data: await loadData(data, optionsFor(compiled.name, options)),
    job,
    out: placeOf(compiled.name),
    onStart,
    signal,
    onProgress: onProgress && ((progress) => onProgress(runProgress(progress))),
  });
}
