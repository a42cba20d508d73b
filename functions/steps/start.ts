import { GetAccountSettingsCommand, type LambdaClient } from "@aws-sdk/client-lambda";
import { optionsFor } from "../../shared/data/options.js";
import { InputError } from "../../shared/errors.js";
import { parseJob } from "../../shared/run/job.js";
import { holdsRun, type RunRequest, resumeRun, startRun } from "../../shared/run/steps/start.js";
import { refuseLaterRelease } from "../../shared/run/stored/later-release.js";
import { bundleKey } from "../../shared/run/stored/layout.js";
import { findManifest } from "../../shared/run/stored/manifest.js";
import { readProgress } from "../../shared/run/stored/progress.js";
import { type Clients, claimFirst, claimRun } from "../aws/claim.js";
import { jsonOf } from "../aws/objects.js";
import { S3Store } from "../aws/s3-store.js";
import { type Claim, urlOf } from "../protocol/bucket-layout.js";
import type { Duplicate, Refusal, StartEvent, State } from "../protocol/events.js";
import { cut } from "../protocol/limits.js";
import { parseRequest, runIdFor, runIdOf, unknownModel } from "../protocol/request.js";
import type { CatalogEntry, StackSettings } from "../protocol/stack-settings.js";
import { type Environment, stepBilling } from "./environment.js";
import { jobData } from "./job-data.js";
import { logger } from "./telemetry.js";

/** The rest is left to the account's other functions, and to the steps of other runs. */
const ACCOUNT_SHARE = 0.9;

interface StartClients extends Clients {
  lambda: LambdaClient;
}

/** The first step of an execution: pins the model and the data, or takes up a stored run. Bad input is a value. */
export async function start(
  clients: StartClients,
  environment: Environment,
  event: StartEvent,
): Promise<State | Refusal | Duplicate> {
  const meter = environment.meter(stepBilling());
  try {
    const state = await begin(clients, environment.settings, event);
    if ("output" in state) return state;
    const { lambdaSeconds, dollars } = meter.read();
    state.cursor.cost.lambdaSeconds += lambdaSeconds;
    state.cursor.cost.dollars += dollars;
    return state;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const id = runIdOf(event.execution.name, JSON.stringify(event.input ?? {}));
    return { id, cursor: { next: "failed", failure: { kind: "input", message: cut(error.message) } } };
  }
}

async function begin(
  clients: StartClients,
  stack: StackSettings,
  { input, execution }: StartEvent,
): Promise<State | Duplicate> {
  const {
    id = runIdFor(execution.name),
    model,
    data,
    dataOptions,
    latest,
    isFiring,
    isProbe,
    settings,
  } = parseRequest(input);
  const store = new S3Store(clients.objects, stack.bucket, id);
  // Scheduler delivers a firing at least once.
  if (isFiring && !(await claimFirst(clients, store, execution.arn))) {
    return { cursor: { next: "duplicate" }, output: { formatVersion: 1, id, status: "duplicate" } };
  }
  let request: Omit<RunRequest, "job"> | undefined;
  let assets: Claim["assets"] | undefined;
  if (model !== undefined) {
    const entry = await deployedModel(clients, stack, model);
    assets = { [bundleKey(entry.model.bundleHash)]: { bucket: stack.catalog.bucket, key: entry.key } };
    request = {
      id,
      model: entry.model,
      data: await jobData(clients.objects, stack, data, optionsFor(entry.model.name, dataOptions)),
    };
    await holdsRun(store, { ...request, job: parseJob(settings) });
  } else if (await findManifest(store)) {
    await refuseLaterRelease(store);
  } else {
    throw new InputError(`The stack has no run "${id}". Check the "id", or give a "model" to start one.`);
  }

  const workers = Math.min(stack.maxConcurrency, settings.workers ?? Infinity, await usableConcurrency(clients.lambda));
  await claimRun(clients, store, execution.arn, assets);
  // A run that was allowed more than the default does not fall back to it.
  const earlierCap = (await readProgress(store))?.job.maxDollars ?? 0;
  const capped = { maxDollars: Math.max(stack.maxDollars, earlierCap), ...settings };
  const cursor = await (request ? startRun(store, { ...request, job: parseJob(capped) }) : resumeRun(store, capped));
  logger.info("Run started", { run: id, execution: execution.name, workers, maxDollars: capped.maxDollars });
  return { run: { id, workers, latest, isProbe }, cursor, backOff: 0 };
}

async function deployedModel({ objects }: Clients, { catalog }: StackSettings, name: string): Promise<CatalogEntry> {
  const entries = jsonOf<CatalogEntry[]>(await objects.getAsset(catalog));
  if (!entries)
    throw new Error(`The list of models, ${urlOf(catalog)}, is missing or may not be read. Deploy the stack again.`);
  const entry = entries.find(({ alias }) => alias === name);
  if (entry) return entry;
  throw unknownModel(
    name,
    entries.map(({ alias }) => alias),
  );
}

/** Unreserved concurrency is a limit that all other functions share, not what is free. See also throttling.ts. */
async function usableConcurrency(lambda: LambdaClient): Promise<number> {
  const { AccountLimit } = await lambda.send(new GetAccountSettingsCommand({}));
  return Math.max(1, Math.floor(ACCOUNT_SHARE * (AccountLimit?.UnreservedConcurrentExecutions ?? Infinity)));
}
