import { randomBytes } from "node:crypto";
import { parse } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type DescribeExecutionOutput, StartExecutionCommand } from "@aws-sdk/client-sfn";
import type { CompiledModel } from "../../compiler/bundling.js";
import { claimRun } from "../../functions/aws/claim.js";
import { describeExecution } from "../../functions/aws/executions.js";
import { NAME } from "../../functions/protocol/bucket-layout.js";
import { InputError } from "../../shared/errors.js";
import type { Data } from "../../shared/model/target.js";
import { type Job, parseJob } from "../../shared/run/job.js";
import { holdsRun, type RunRequest, startRun } from "../../shared/run/steps/start.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { readManifest } from "../../shared/run/stored/manifest.js";
import { type Progress, readProgress } from "../../shared/run/stored/progress.js";
import { type Result, readResult } from "../../shared/run/stored/result.js";
import type { Store } from "../../shared/run/stored/store.js";
import { lockFolder } from "../folder/lock.js";
import { makeFolder, refuseForeignFolder, removeRun } from "../folder/out-folder.js";
import { FolderStore } from "../folder/store.js";
import { type CloudRun, openCloudRun, stopExecution } from "./find-run.js";
import { type Deployment, executionArn, withDeployment } from "./stack.js";
import { copyRun, download, isAhead } from "./transfer.js";

export interface CloudOptions {
  stack: string;
  model: CompiledModel;
  data: Data;
  job: Partial<Job>;
  /** The run's folder here. It holds the run's id from the start, so the same folder again finds the same run. */
  out: string;
  /** See `ActiveRun`. */
  isProbe?: true;
  onStart?: (id: string) => void;
  onProgress?: (progress: Progress) => void;
  /** Aborting cancels the execution. */
  signal?: AbortSignal;
}

const FIRST_POLL_MS = 250;
const LONGEST_POLL_MS = 3000;

/** With no ".": Step Functions may not log an execution whose name has one. */
const suffixed = (name: string): string =>
  `${name.slice(0, 70).replaceAll(".", "-")}-${randomBytes(4).toString("hex")}`;
const newId = (file: string): string => suffixed(NAME.test(parse(file).name) ? parse(file).name : "run");

/** Uploads a model and its data, or goes on with the folder's run; waits for the end, and downloads the run. */
export async function runInCloud(options: CloudOptions): Promise<Result> {
  const { out, data, job } = options;
  const { code, ...model } = options.model;
  const request: RunRequest = { id: newId(model.name), job: parseJob(job), model, bundle: code, data };
  const local = new FolderStore(out);
  const isNew = !(await holdsRun(local, request));
  return withDeployment(options.stack, (deployment) => runOn(deployment, local, request, isNew, options));
}

async function runOn(
  deployment: Deployment,
  local: FolderStore,
  request: RunRequest,
  isNew: boolean,
  options: CloudOptions,
): Promise<Result> {
  const { out } = options;
  const id = await prepareFolder(local, request);
  const run = await openCloudRun(deployment, id);
  await holdsRun(run.store, request);

  options.onStart?.(id);
  // An earlier command may have been closed while its execution went on.
  let ended =
    run.execution?.status === "RUNNING"
      ? await follow(deployment, run, run.execution.executionArn, options)
      : undefined;
  if (ended?.status !== "ABORTED") {
    ended = await follow(deployment, run, await launch(deployment, run, local, request, options), options);
  }
  const failure = failureOf(ended, id);
  if (failure instanceof InputError && isNew && !(await run.store.get(KEYS.tuning))) {
    // A run that fails at once must not stand in the way of the mended model or data.
    removeRun(out);
    throw failure;
  }
  await download(run.store, out);
  const result = await readResult(local);
  if (failure || !result) throw failure ?? new Error(`${run.store.place} has no ${KEYS.result}. Start the run again.`);
  return result;
}

/** Pins the model and the data in the folder, as a local run would, and gives the id of its run. */
async function prepareFolder(local: FolderStore, request: RunRequest): Promise<string> {
  makeFolder(local.place);
  refuseForeignFolder(local.place);
  const unlock = await lockFolder(local.place);
  try {
    await startRun(local, request);
  } finally {
    unlock();
  }
  const { id } = await readManifest(local);
  if (NAME.test(id)) return id;
  throw new InputError(`${local.place}: the run's id cannot be a key in S3. Start the run in a new folder.`);
}

async function launch(
  deployment: Deployment,
  { id, store }: CloudRun,
  local: Store,
  request: RunRequest,
  { job, isProbe }: CloudOptions,
): Promise<string> {
  const name = id.includes(".") || (await store.claim()) ? suffixed(id) : id;
  const arn = executionArn(deployment, name);
  await claimRun(deployment, store, arn);
  if (await isAhead(local, store)) await copyRun(local, store);
  // Restores the bundle or the data if the bucket has lost them, and keeps the run's cap for the state machine to see.
  const maxDollars = job.maxDollars ?? (await readProgress(store))?.job.maxDollars;
  await startRun(store, { ...request, id, job: { ...request.job, maxDollars } });
  const input = JSON.stringify({ id, ...job, precision: request.job.precision, probe: isProbe });
  await deployment.stepFunctions.send(
    new StartExecutionCommand({ stateMachineArn: deployment.stateMachine, name, input }),
  );
  return arn;
}

/** Reports progress until the execution has ended. */
async function follow(
  deployment: Deployment,
  { store }: CloudRun,
  arn: string | undefined = "",
  { onProgress, signal }: CloudOptions,
): Promise<DescribeExecutionOutput> {
  for (let pause = FIRST_POLL_MS; ; pause = Math.min(LONGEST_POLL_MS, pause * 1.1)) {
    // Just after its start, an execution may not be known yet.
    const execution = await describeExecution(deployment.stepFunctions, arn);
    if (execution && execution.status !== "RUNNING") return execution;
    if (!execution && pause === LONGEST_POLL_MS) throw new Error(`Execution ${arn} is gone. Was the stack deleted?`);
    if (signal?.aborted) {
      await stopExecution(deployment, arn);
      signal.throwIfAborted();
    }
    const progress = onProgress && (await readProgress(store));
    if (progress) await onProgress(progress);
    await sleep(pause);
  }
}

function failureOf({ status, error, cause }: DescribeExecutionOutput, id: string): Error | undefined {
  if (status === "SUCCEEDED") return undefined;
  if (status === "ABORTED")
    return new Error(`Run ${id} was cancelled. The same command, with this run's --out, goes on with it.`);
  if (error === "InputError") return new InputError(cause);
  return new Error(
    error === "SystemError" ? cause : `Step Functions ended run ${id} as ${error ?? status}. ${cause ?? ""}`.trim(),
  );
}
