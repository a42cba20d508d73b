import { existsSync } from "node:fs";
import { join } from "node:path";
import { type DescribeExecutionOutput, StopExecutionCommand } from "@aws-sdk/client-sfn";
import { describeExecution } from "../../functions/aws/executions.js";
import { S3Store } from "../../functions/aws/s3-store.js";
import { NAME } from "../../functions/protocol/bucket-layout.js";
import { runIdOf } from "../../functions/protocol/request.js";
import { InputError } from "../../shared/errors.js";
import { KEYS } from "../../shared/run/stored/layout.js";
import { findManifest, readManifest } from "../../shared/run/stored/manifest.js";
import { FolderStore } from "../folder/store.js";
import { type Deployment, executionArn } from "./stack.js";

/** A run in a stack's bucket, and the last execution that worked on it. */
export interface CloudRun {
  id: string;
  store: S3Store;
  /** Absent once Step Functions has forgotten it. */
  execution?: DescribeExecutionOutput;
}

/** What Step Functions allows in the name of an execution. */
const EXECUTION_NAME = /^[^\s<>{}[\]?*"#%\\^|~`$&,;:/]{1,80}$/;

export async function openCloudRun(deployment: Deployment, id: string): Promise<CloudRun> {
  const { objects, bucket, stepFunctions } = deployment;
  const store = new S3Store(objects, bucket, id);
  const claim = await store.claim();
  return { id, store, execution: claim && (await describeExecution(stepFunctions, claim.execution)) };
}

/** The run that the user means: by its id, its folder here, or the name or ARN of one of its executions. */
export async function findCloudRun(deployment: Deployment, given: string): Promise<CloudRun> {
  const isFolder = existsSync(join(given, KEYS.manifest));
  const name = isFolder
    ? (await readManifest(new FolderStore(given))).id
    : given.replace(executionArn(deployment, ""), "");
  if (NAME.test(name)) {
    const run = await openCloudRun(deployment, name);
    if (run.execution || (await findManifest(run.store))) return run;
  }
  // An execution that has only just begun, or whose input was refused, has left nothing in the bucket.
  const execution =
    EXECUTION_NAME.test(name) && (await describeExecution(deployment.stepFunctions, executionArn(deployment, name)));
  if (execution) return { ...(await openCloudRun(deployment, runIdOf(name, execution.input ?? ""))), execution };
  throw new InputError(
    `${deployment.stack} has no run "${given}". See its runs with: nrst status --cloud ${deployment.stack}`,
  );
}

export async function stopExecution({ stepFunctions }: Deployment, executionArn: string | undefined): Promise<void> {
  await stepFunctions.send(
    new StopExecutionCommand({ executionArn, error: "Cancelled", cause: "Cancelled with nrst." }),
  );
}
