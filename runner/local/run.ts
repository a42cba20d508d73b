import { randomUUID } from "node:crypto";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { compileModel } from "../../compiler/compile.js";
import { optionsFor, splitDataOptions } from "../../shared/data/options.js";
import { InputError } from "../../shared/errors.js";
import type { Data, Model } from "../../shared/model/target.js";
import { type Job, parseJob } from "../../shared/run/job.js";
import { isModel } from "../../shared/run/model/bundle.js";
import type { RunRequest } from "../../shared/run/steps/start.js";
import type { Result } from "../../shared/run/stored/result.js";
import { loadData, pathOf } from "../data-files.js";
import { makeFolder, removeEmptyFolders } from "../folder/out-folder.js";
import { FolderStore } from "../folder/store.js";
import type { RunOptions } from "../run-options.js";
import type { Caller } from "./calls.js";
import { type FolderRunHooks, runInFolder } from "./in-folder.js";
import { ThreadPool } from "./thread-pool.js";
import { watch } from "./watch.js";

const MOST_THREADS = 256;

type Prepared = Pick<RunRequest, "model" | "bundle" | "data"> & { caller: Caller };
/** Reads the data, for the model file of that name. */
type Read = (modelFile: string) => Promise<Data>;
type Count = (evaluations: number) => void;

async function prepareFile(path: string, read: Read, job: Job, count: Count): Promise<Prepared> {
  const { workers = Math.min(availableParallelism(), MOST_THREADS) } = job;
  if (workers > MOST_THREADS) {
    throw new InputError(
      `${workers} workers are too many for one machine: the most is ${MOST_THREADS}. Use fewer, or --cloud.`,
    );
  }
  const caller = new ThreadPool(workers, count);
  try {
    const { code, ...model } = await compileModel(path);
    return { caller, model, bundle: code, data: await read(path) };
  } catch (error) {
    await caller.close();
    throw error;
  }
}

async function prepareObject(model: Model, read: Read, job: Job, count: Count): Promise<Prepared> {
  if (!isModel(model)) {
    throw new InputError('"model" must be the path of a model file, or what defineModel or defineTarget returned.');
  }
  const { InThread, identify } = await import("./in-thread.js");
  const data = await read("");
  return { caller: new InThread(model, count), model: identify(model, data, job.modelTimeout), data };
}

/** `run`, for the command: `placeOf` names the folder once the model and data have been read. */
export async function runLocally(
  { model, data, onProgress, signal, ...settings }: Omit<RunOptions, "out" | "cloud">,
  placeOf: (modelName: string) => string,
  onWait?: FolderRunHooks["onWait"],
): Promise<Result> {
  const { options, rest } = splitDataOptions(settings);
  const read: Read = (modelFile) => loadData(data, optionsFor(modelFile, options));
  const job = parseJob(rest);
  if (job.maxDollars !== undefined) {
    throw new InputError(
      "--max-dollars (maxDollars) applies to runs in the cloud. Bound a local run with --max-evaluations.",
    );
  }
  signal?.throwIfAborted();
  let evaluations = 0;
  const count: Count = (made) => {
    evaluations += made;
  };
  const { caller, ...prepared } =
    typeof model === "string" || model instanceof URL
      ? await prepareFile(pathOf(model), read, job, count)
      : await prepareObject(model, read, job, count);
  let stopWatching: (() => void) | undefined;
  let tidy: (() => void) | undefined;
  try {
    const folder = placeOf(prepared.model.name);
    const made = makeFolder(folder);
    tidy = () => made && removeEmptyFolders(resolve(folder), resolve(made));
    const watcher = onProgress && watch(new FolderStore(folder), () => evaluations, onProgress);
    stopWatching = watcher?.stop;
    const stopped = AbortSignal.any([signal, watcher?.failure].filter((cause) => cause !== undefined));
    return await runInFolder(folder, { id: randomUUID(), job, ...prepared }, caller, { signal: stopped, onWait });
  } finally {
    stopWatching?.();
    await caller.close();
    tidy?.();
  }
}
