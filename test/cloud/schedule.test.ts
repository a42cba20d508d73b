import { DescribeStateMachineCommand, UpdateStateMachineCommand } from "@aws-sdk/client-sfn";
import { DeleteMessageCommand, ReceiveMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { expect, inject, it } from "vitest";
import { jsonOf } from "../../functions/aws/objects.js";
import { addressOf, latestKey } from "../../functions/protocol/bucket-layout.js";
import type { FailureNotice, Summary } from "../../functions/protocol/events.js";
import { findDeployment } from "../../runner/cloud/stack.js";
import type { Result } from "../../shared/run/stored/result.js";
import { Execution, until } from "./support/executions.js";

const stack = await findDeployment("Short");
const sqs = new SQSClient({ useQueueUrlAsEndpoint: false });
const heard: (Summary | FailureNotice)[] = [];

async function notices() {
  const { QueueUrl } = inject("short");
  const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
  for (const { Body = "", ReceiptHandle } of Messages) {
    heard.push(JSON.parse(Body));
    await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
  }
  return heard;
}

async function meanOf(summary: Summary | undefined) {
  const address = addressOf(summary?.result ?? "");
  return jsonOf<Result>(address && (await stack.objects.get(address)))?.quantities.mu.mean;
}

it("fires twice, reads changed data afresh, moves the latest key and tells the topic", async () => {
  const [first, second] = await until(async () => {
    const firings = (await notices()).filter((notice): notice is Summary => "latest" in notice);
    return firings.length >= 2 && firings;
  });
  expect([first.status, second.status]).toEqual(["complete", "complete"]);
  expect(first.id).not.toBe(second.id);
  expect(await meanOf(first)).toBeLessThan(-4);
  expect(await meanOf(second)).toBeGreaterThan(4);
  const latest = jsonOf<Summary>(await stack.objects.get({ bucket: stack.bucket, key: latestKey("schools") }));
  expect(Date.parse(latest?.startedAt ?? "")).toBeGreaterThanOrEqual(Date.parse(second.startedAt));
  expect(await meanOf(latest)).toBeGreaterThan(4);
});

it("tells the topic of a failure, with its cause", async () => {
  await Execution.start(stack, { model: "none" }, "doomed");
  const notice = await until(async () => (await notices()).find(({ id }) => id === "doomed"));
  expect(notice).toMatchObject({
    status: "failed",
    error: "InputError",
    cause: expect.stringMatching(/no model "none"/),
  });
});

it("tells the topic of an error that passes every catcher", async () => {
  // The emulator has no limit on payloads, so for a moment the state machine does nothing but fail.
  const { stepFunctions, stateMachine: stateMachineArn } = stack;
  const { definition } = await stepFunctions.send(new DescribeStateMachineCommand({ stateMachineArn }));
  const failing = { StartAt: "F", States: { F: { Type: "Fail", Error: "States.Runtime", Cause: 'No path "$.x"' } } };
  await stepFunctions.send(new UpdateStateMachineCommand({ stateMachineArn, definition: JSON.stringify(failing) }));
  try {
    await (await Execution.start(stack, { id: "uncaught" })).ended();
  } finally {
    await stepFunctions.send(new UpdateStateMachineCommand({ stateMachineArn, definition }));
  }
  const notice = await until(async () => (await notices()).find(({ id }) => id === "uncaught"), 120);
  expect(notice).toMatchObject({
    error: "SystemError",
    cause: expect.stringMatching(/States\.Runtime.*No path "\$\.x"/),
  });
  expect(heard.filter(({ id }) => id === "doomed")).toHaveLength(1);
});
