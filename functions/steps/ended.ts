import { PublishCommand, type SNSClient } from "@aws-sdk/client-sns";
import type { Context } from "aws-lambda";
import { S3Store } from "../aws/s3-store.js";
import type { EndedEvent } from "../protocol/events.js";
import { runIdOf } from "../protocol/request.js";
import type { Environment } from "./environment.js";
import { notice, recordCrash } from "./finish.js";

/** The errors of the state machine's Fail state, which comes after it has told the topic. */
const REPORTED = ["InputError", "SystemError"];

/** Tells the topic of an execution that Step Functions ended with an error that no state can catch. */
export async function ended(
  sns: SNSClient,
  environment: Environment,
  { detail }: EndedEvent,
  lambda: Context,
): Promise<void> {
  if (REPORTED.includes(detail.error ?? "")) return;
  const { objects, settings } = environment;
  const id = runIdOf(detail.name, detail.input ?? "");
  // The event comes late, and another execution may have taken up the run since.
  const claim = await new S3Store(objects, settings.bucket, id).claim().catch(() => undefined);
  const run = claim?.execution === detail.executionArn ? { id, workers: 1 } : undefined;
  const error = { Error: detail.error ?? `States.${detail.status}`, Cause: detail.cause ?? undefined };
  const Message = JSON.stringify(notice(id, await recordCrash(environment, { run, error }, lambda)));
  await sns.send(new PublishCommand({ TopicArn: settings.topic, Subject: "nrst run failed", Message }));
}
