import { join } from "node:path";
import { findCloudRun, stopExecution } from "../../runner/cloud/find-run.js";
import { type Deployment, withDeployment } from "../../runner/cloud/stack.js";
import { latestExecutions, runStatus } from "../../runner/cloud/status.js";
import { download } from "../../runner/cloud/transfer.js";
import { DEFAULT_PARENT } from "../../runner/folder/out-folder.js";
import { FolderStore } from "../../runner/folder/store.js";
import { InputError } from "../../shared/errors.js";
import { findManifest } from "../../shared/run/stored/manifest.js";
import { printable } from "../terminal.js";
import { executionsText, statusText } from "./status-text.js";

interface CloudFlags {
  cloud?: string;
  json?: boolean;
  out?: string;
}

function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

async function showStatus(deployment: Deployment, given: string | undefined, flags: CloudFlags): Promise<void> {
  if (given === undefined) {
    const rows = await latestExecutions(deployment);
    return print(flags.json ? JSON.stringify(rows, undefined, 2) : executionsText(rows, deployment.stack));
  }
  const status = await runStatus(await findCloudRun(deployment, given));
  print(flags.json ? JSON.stringify(status, undefined, 2) : statusText(status));
}

async function cancel(deployment: Deployment, given: string): Promise<void> {
  const run = await findCloudRun(deployment, given);
  const { status } = await runStatus(run);
  if (status !== "running") return print(`Run ${run.id} is not running: it is ${status}.`);
  await stopExecution(deployment, run.execution?.executionArn);
  print(
    `Cancelled ${run.id}. Lambdas under way end within their time-out, and their work is kept.\n` +
      `To go on, start an execution with { "id": "${run.id}" }, or use nrst run --cloud with the run's folder as --out.`,
  );
}

async function downloadRun(deployment: Deployment, given: string, flags: CloudFlags): Promise<void> {
  const run = await findCloudRun(deployment, given);
  const { status, cause, place } = await runStatus(run);
  if (!place) throw new InputError(`Run ${run.id} is ${status} and has stored nothing. ${cause ?? "Try again soon."}`);
  const isItsFolder = (await findManifest(new FolderStore(given)))?.id === run.id;
  const folder = flags.out ?? (isItsFolder ? given : join(DEFAULT_PARENT, run.id));
  await download(run.store, folder);
  print(`Downloaded ${run.id} (${status}) to ${printable(folder)}`);
}

export const statusCommand = (given: string | undefined, flags: CloudFlags): Promise<void> =>
  withDeployment(flags.cloud, (deployment) => showStatus(deployment, given, flags));

export const cancelCommand = (given: string, flags: CloudFlags): Promise<void> =>
  withDeployment(flags.cloud, (deployment) => cancel(deployment, given));

export const downloadCommand = (given: string, flags: CloudFlags): Promise<void> =>
  withDeployment(flags.cloud, (deployment) => downloadRun(deployment, given, flags));
